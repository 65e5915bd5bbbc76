#include "uncertainty/constant_draws.h"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace mmsm {
namespace {

/// Fewer runs of a kind do not show their own scatter.
constexpr Index fewest_weighted_runs = 5;
/// Half the draws have no unseen split. In the others, a state has a gamma-distributed number of
/// this shape, which puts the 97.5th percentile at 2.4 events, about Jeffreys's bound for none
/// seen.
constexpr double unseen_shape = 0.7;
/// Stands for no event, as a constant must be above 0.
constexpr double no_events = 1e-12;

bool reacts_before(const Reaction& a, const Reaction& b) {
  return std::tie(a.reactants, a.products) < std::tie(b.reactants, b.products);
}

}  // namespace

ConstantDraws::ConstantDraws(Builder builder, const MassActionModel& model)
    : builder_(std::move(builder)), strata_(strata_of(model.basis())) {
  if (builder_.posterior() != nullptr) return;
  reactions_ = model.reactions();
  add_unseen_splits();
}

void ConstantDraws::add_unseen_splits() {
  const ModelBasis& basis = builder_.basis();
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
}

std::vector<double> ConstantDraws::run_weights(Random& random) const {
  const Index runs = std::ssize(builder_.basis().counts->runs);
  Index weighted = 0;
  for (const Stratum& stratum : strata_)
    weighted += std::ssize(stratum.runs) >= fewest_weighted_runs ? std::ssize(stratum.runs) : 0;
  if (2 * weighted <= runs) return {};
  // The scatter is itself an estimate, so it is widened as Student's t widens a 95% interval.
  const double widening = std::pow(1 + 1.45 / static_cast<double>(runs - 1), 2);
  std::vector<double> weights(runs);
  for (const Stratum& stratum : strata_) {
    const auto own = static_cast<double>(stratum.runs.size());
    const double shape = std::max(0.25, ((own - 1) / widening - 1) / own);
    double total = 0;
    for (const Index run : stratum.runs) total += weights[run] = random.gamma(shape) + 1e-9;
    for (const Index run : stratum.runs) weights[run] *= own / total;
  }
  return weights;
}

void ConstantDraws::draw_seen(RunWeights weights, Random& random,
                              std::vector<Reaction>& reactions) const {
  const ModelBasis& basis = builder_.basis();
  const auto tallies = builder_.reaction_ledger()->tallies(weights, basis.options.prune);
  auto next = tallies.begin();
  for (std::size_t k = 0; k < reactions.size(); ++k) {
    if (unseen_shares_[k] > 0) continue;
    Reaction& own = reactions[k];
    if (weights.empty()) {
      own.exposure *= own.events / (random.gamma(own.events) + no_events);
    } else {
      own.exposure = own.windows() / next->windows * next->exposure * basis.steps_per_lag();
      ++next;
    }
  }
}

void ConstantDraws::draw_with_slopes(RunWeights weights, Random& random,
                                     std::vector<Reaction>& reactions) const {
  const CountedSlopes& slopes = *builder_.slopes();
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

std::shared_ptr<const Model> ConstantDraws::draw(Random& random) const {
  if (const ElementaryPosterior* const posterior = builder_.posterior())
    return builder_.with_constants(posterior->draw(random));
  ModelBasis basis = builder_.basis();
  basis.weights = run_weights(random);
  std::vector<Reaction> reactions = reactions_;
  if (builder_.slopes() != nullptr) {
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

}  // namespace mmsm
