#include "models/reactions/counted/counted_estimation.h"

#include <algorithm>
#include <cmath>
#include <mutex>

#include "models/reactions/counted/slopes.h"
#include "models/reactions/mass_action_model.h"
#include "models/strata.h"

namespace mmsm {
namespace {

/// Half the draws have no unseen split. In the others, a state has a gamma-distributed number of
/// this shape, which puts the 97.5th percentile at 2.4 events, about Jeffreys's bound for none
/// seen.
constexpr double unseen_shape = 0.7;
/// Stands for no event, as a constant must be above 0.
constexpr double no_events = 1e-12;

bool reacts_before(const Reaction& a, const Reaction& b) {
  return std::tie(a.reactants, a.products) < std::tie(b.reactants, b.products);
}

class CountedEstimation final : public Estimation {
 public:
  CountedEstimation(const Context& context, ModelBasis basis)
      : basis_(std::move(basis)),
        ledger_(std::make_shared<const ReactionLedger>(context, *basis_.counts,
                                                       basis_.reference_concentration())) {
    if (!basis_.parameters.empty()) slopes_.emplace(context, basis_, ledger_, RunWeights());
  }

  [[nodiscard]] std::shared_ptr<Model> build(const Context& context,
                                             std::vector<double> weights) const override {
    ModelBasis basis = basis_;
    basis.weights = std::move(weights);
    std::vector<Reaction> reactions = estimated(context, basis.weights);
    if (reactions.empty())
      context.warn("no reaction was seen often enough to keep, so nothing will change");
    return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions));
  }
  [[nodiscard]] std::shared_ptr<const Model> draw(const Context& context,
                                                  Random& random) const override;

 private:
  [[nodiscard]] std::vector<Reaction> estimated(const Context& context, RunWeights weights) const {
    if (slopes_) {
      return weights.empty() ? slopes_->reactions()
                             : CountedSlopes(context, basis_, ledger_, weights).reactions();
    }
    std::vector<Reaction> reactions = ledger_->pooled(weights, basis_.options.prune);
    for (Reaction& reaction : reactions) reaction.exposure *= basis_.steps_per_lag();
    return reactions;
  }
  void prepare_draws(const Context& context) const;
  [[nodiscard]] std::vector<double> run_weights(Random& random) const;
  /// The seen ones, under a Bayesian bootstrap's weights if there are any.
  void draw_seen(RunWeights weights, Random& random, std::vector<Reaction>& reactions) const;
  void draw_with_slopes(RunWeights weights, Random& random, std::vector<Reaction>& reactions) const;

  ModelBasis basis_;
  std::shared_ptr<const ReactionLedger> ledger_;
  std::optional<CountedSlopes> slopes_;

  // The first draw makes the rest.
  mutable std::mutex mutex_;
  mutable std::vector<Stratum> strata_;
  mutable std::vector<Reaction> reactions_;
  /// By reaction: 0 for one that was seen, and else its share of its reactant's unseen events.
  mutable std::vector<double> unseen_shares_;
  /// By state and setting: the windows that began with such a cluster.
  mutable std::vector<std::vector<double>> watched_;
  std::shared_ptr<SharedNetwork> network_ = std::make_shared<SharedNetwork>();
};

void CountedEstimation::prepare_draws(const Context& context) const {
  const std::lock_guard lock(mutex_);
  if (!strata_.empty()) return;
  reactions_ = estimated(context, {});
  unseen_shares_.clear();
  const ModelBasis& basis = basis_;
  const Counts& counts = *basis.counts;
  std::vector<double> windows(counts.states.count(), 0.0);
  const std::vector<SettingGroup> groups = setting_groups(basis.parameters, counts.infos());
  watched_.assign(windows.size(), std::vector<double>(groups.size(), 0.0));
  for (std::size_t c = 0; c < groups.size(); ++c) {
    for (std::size_t run = 0; run < counts.runs.size(); ++run) {
      if (groups[c].members[run] == 0) continue;
      for (const Transition& t : counts.runs[run].transitions) {
        const double clusters = static_cast<double>(t.subunits) / counts.states.size_of(t.from);
        windows[t.from] += clusters;
        watched_[t.from][c] += clusters;
      }
    }
  }
  std::vector<double> formed(counts.states.count(), 0.0);
  for (const Reaction& reaction : reactions_) {
    if (reaction.products.size() == 1) formed[reaction.products.front()] += reaction.events;
  }
  std::vector<std::pair<Reaction, double>> all;
  for (const Reaction& reaction : reactions_) {
    all.emplace_back(reaction, 0);
    const Id product = reaction.products.front();
    // A rare way in would add a reaction to solve for, and nothing to the error.
    if (reaction.products.size() > 1 || windows[product] == 0 ||
        reaction.events < 0.2 * formed[product])
      continue;
    Reaction reverse{reaction.products, reaction.reactants, no_events,
                     windows[product] * basis.steps_per_lag(), reaction.flows};
    if (std::binary_search(reactions_.begin(), reactions_.end(), reverse, reacts_before)) continue;
    for (Triplet& flow : reverse.flows) std::swap(flow.row, flow.column);
    reverse.overlap = static_cast<double>(counts.lag);
    all.emplace_back(std::move(reverse), reaction.events / formed[product]);
  }
  std::sort(all.begin(), all.end(),
            [](const auto& a, const auto& b) { return reacts_before(a.first, b.first); });
  reactions_.clear();
  for (auto& [reaction, share] : all) {
    reactions_.push_back(std::move(reaction));
    unseen_shares_.push_back(share);
  }
  strata_ = strata_of(basis);
}

std::vector<double> CountedEstimation::run_weights(Random& random) const {
  // A stratum of few runs would keep nearly the weights that it has, and so get too little noise.
  if (!std::ranges::all_of(strata_, &Stratum::shows_scatter)) return {};
  const Index runs = std::ssize(basis_.counts->runs);
  // The scatter is itself an estimate, so it is widened as Student's t widens a 95% interval.
  const double widening = std::pow(1 + 1.45 / static_cast<double>(runs - 1), 2);
  std::vector<double> weights(runs);
  for (const Stratum& stratum : strata_) {
    const auto families = static_cast<double>(stratum.families.size());
    const double shape = std::max(0.25, ((families - 1) / widening - 1) / families);
    double total = 0;
    for (const std::vector<Index>& family : stratum.families)
      total += weights[family.front()] = random.gamma(shape) + 1e-9;
    for (const std::vector<Index>& family : stratum.families) {
      const double weight = weights[family.front()] * (families / total);
      for (const Index run : family) weights[run] = weight;
    }
  }
  return weights;
}

void CountedEstimation::draw_seen(RunWeights weights, Random& random,
                                  std::vector<Reaction>& reactions) const {
  const auto tallies = ledger_->tallies(weights, basis_.options.prune);
  auto next = tallies.begin();
  for (std::size_t k = 0; k < reactions.size(); ++k) {
    if (unseen_shares_[k] > 0) continue;
    Reaction& reaction = reactions[k];
    if (weights.empty()) {
      reaction.exposure *= reaction.events / (random.gamma(reaction.events) + no_events);
    } else {
      reaction.exposure =
          reaction.windows() / next->windows * next->exposure * basis_.steps_per_lag();
      ++next;
    }
  }
}

void CountedEstimation::draw_with_slopes(RunWeights weights, Random& random,
                                         std::vector<Reaction>& reactions) const {
  const CountedSlopes& slopes = slopes_.value();
  const CountedSlopes::Trend trend = slopes.draw_trend(random);
  std::vector<Reaction> seen = slopes.draw(trend, weights, random);
  auto next = seen.begin();
  for (std::size_t k = 0; k < reactions.size(); ++k) {
    if (unseen_shares_[k] > 0) {
      slopes.draw_unseen(trend, watched_[reactions[k].reactants.front()], random, reactions[k]);
    } else {
      reactions[k] = std::move(*next++);
    }
  }
}

std::shared_ptr<const Model> CountedEstimation::draw(const Context& context, Random& random) const {
  prepare_draws(context);
  ModelBasis basis = basis_;
  basis.weights = run_weights(random);
  std::vector<Reaction> reactions = reactions_;
  if (slopes_) {
    draw_with_slopes(basis.weights, random, reactions);
  } else {
    draw_seen(basis.weights, random, reactions);
  }
  const bool with_unseen = random.uniform() < 0.5;
  for (std::size_t k = 0; with_unseen && k < reactions.size(); ++k) {
    if (unseen_shares_[k] > 0)
      reactions[k].events += random.gamma(unseen_shape * unseen_shares_[k]);
  }
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions), network_);
}

}  // namespace

std::shared_ptr<const Estimation> counted_estimation(const Context& context, ModelBasis basis) {
  return std::make_shared<const CountedEstimation>(context, std::move(basis));
}

}  // namespace mmsm
