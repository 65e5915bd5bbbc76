#include "models/reactions/fitted/posterior.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "count/contacts.h"
#include "count/returns.h"
#include "models/reactions/fitted/closed.h"
#include "models/reactions/fitted/covariance.h"
#include "models/reactions/fitted/shown_states.h"
#include "models/reactions/fitted/unseen_splits.h"
#include "models/reactions/mass_action_model.h"
#include "models/reactions/rules/rule_reactions.h"

namespace mmsm {
namespace {

/// Of a draw that the runs speak against.
constexpr int most_tries = 8;

void require_windows(const Counts& counts, Persistence persistence) {
  Index longest = 0;
  for (const RunCounts& run : counts.runs)
    longest = std::max(longest, run.frames->info.longest_segment());
  if (longest - std::max<Index>(1, persistence.bridge) - persistence.contact >= counts.lag) return;
  fail(Fault::bad_argument,
       "a bridge of {} and a contact of {} frames leave no window in runs of {} frames; shorten "
       "them",
       persistence.bridge, persistence.contact, longest);
}

/// The lineages of the runs that have a weight. It notes in `record` what it took for lasting.
Lineages chosen_lineages(const Context& context, const ModelBasis& basis, FitRecord& record) {
  const Counts& counts = *basis.counts;
  const BuildOptions& options = basis.options;
  const TypeClasses classes = options.all_types ? TypeClasses(counts.states) : alike_types(counts);
  if (!counts.has_frames()) {
    record.persistence.bridge = counts.bridge;
    return lineages_of_reactions(counts, classes);
  }
  const bool chooses = options.estimator == Estimator::reactions;
  Persistence& persistence = record.persistence;
  persistence = {options.bridge.value_or(counts.bridge), options.contact.value_or(0)};
  require_windows(counts, persistence);
  if (chooses && !options.bridge && counts.bridge == 0) {
    const Returns returns(context.part(0, 0.1), counts.history());
    record.returning = returns.excess_share();
    persistence.bridge = returns.bridge();
  }
  if (chooses && !options.contact) {
    const Contacts contacts(context.part(0.1, 0.3), counts, persistence.bridge);
    record.touching = contacts.excess_share();
    persistence.contact = contacts.frames();
  }
  require_windows(counts, persistence);
  return trace_lineages(context.part(0.3, 1), counts, classes, persistence);
}

/// The runs' settings, as the terms of each and the place of each run's.
struct RunSettings {
  explicit RunSettings(const ModelBasis& basis) : of_run(basis.counts->runs.size()) {
    for (const SettingGroup& group : setting_groups(basis.parameters, basis.counts->infos())) {
      for (std::size_t run = 0; run < of_run.size(); ++run) {
        if (group.members[run] > 0) of_run[run] = std::ssize(terms);
      }
      terms.push_back(basis.parameters.terms(group.setting));
    }
  }

  std::vector<Index> of_run;
  std::vector<std::vector<double>> terms;
};

StepNetwork network_of(const ModelBasis& basis, Lineages& lineages, Index contact) {
  Grouping grouping = group_with_closed(lineages, *basis.counts);
  const bool settling = basis.options.estimator == Estimator::reactions && contact > 0;
  return {*basis.counts,
          lineages,
          std::move(grouping),
          {basis.options.largest, basis.options.target_size},
          settling};
}

/// The fit, and all that was made for it and that a draw needs.
struct FittedSteps : Interface {
  FittedSteps(const Context& context, const ModelBasis& basis, Lineages traced, FitRecord chosen,
              Effort effort)
      : lineages(std::move(traced)),
        network(network_of(basis, lineages, chosen.persistence.contact)),
        record(std::move(chosen)) {
    const RunSettings settings(basis);
    const Observations observations(context.part(0, 0), *basis.counts, lineages, network,
                                    settings.of_run, basis.reference_concentration());
    const LargeWindows large(context.part(0, 0), *basis.counts, lineages, network, settings.of_run,
                             basis.reference_concentration());
    fit =
        fit_steps(context, network, lineages, observations, large, settings.terms, effort, record);
    record.size_limit = network.growth.limit;
    shown = shown_states(basis, lineages, network, fit->tallies.fresh_windows);
    fit->tallies.fresh_windows = {};
  }

  Lineages lineages;
  StepNetwork network;
  FitRecord record;
  std::unique_ptr<StepFit> fit;
  ShownStates shown;
};

std::shared_ptr<const FittedSteps> fitted(const Context& context, const ModelBasis& basis) {
  FitRecord record;
  Lineages lineages = chosen_lineages(context.part(0, 0.2), basis, record);
  for (std::size_t run = 0; run < basis.weights.size(); ++run) {
    if (basis.weights[run] == 0) lineages.runs[run] = {};
  }
  return std::make_shared<const FittedSteps>(context.part(0.2, 1), basis, std::move(lineages),
                                             record, Effort::full);
}

class StepPosterior final : public Estimation {
 public:
  StepPosterior(ModelBasis given, std::shared_ptr<const FittedSteps> steps)
      : given_(std::move(given)),
        fitted_(std::move(steps)),
        terms_(given_.parameters.terms(given_.parameters.setting())),
        basis_(given_),
        unseen_(fitted_->network, fit()) {
    basis_.states = fitted_->shown.states;
    basis_.appearance = fitted_->shown.appearance;
    basis_.start = fitted_->shown.start;
    basis_.fit = fitted_->record;
    add_free_energy_errors();
    list_reactions();
    if (!fit().prior.law) return;
    const std::vector<SizeRule> rules = rules_at(fit().mean.shared, true);
    for (const SizeRule& rule : rules) rule_errors_.push_back(rule.error);
    for (Reaction& reaction : reactions_of_rules(Context(), *basis_.states, rules))
      reactions_.push_back(std::move(reaction));
  }

  [[nodiscard]] std::shared_ptr<Model> build(const Context& context,
                                             std::vector<double> weights) const override {
    if (!weights.empty()) {
      ModelBasis part = given_;
      part.weights = std::move(weights);
      return StepPosterior(part, fitted(context, part)).build(context, {});
    }
    // Many rare steps add up to the sum of their means, so their own terms are given those.
    StepCoefficients change{arma::zeros(fit().mean.shared.n_elem),
                            arma::vec(fitted_->network.steps.size())};
    for (Id r = 0; r < static_cast<Id>(change.own.n_elem); ++r)
      change.own[r] = std::min(fit().regression.own_variance(r), most_log_variance) / 2;
    return model_at(change);
  }

  [[nodiscard]] std::shared_ptr<const Model> draw(const Context& /*context*/,
                                                  Random& random) const override {
    StepCoefficients change = fit().regression.deviation(random);
    for (int tries = 1; tries < most_tries && random.uniform() > unseen_.chance_to_keep(change);
         ++tries)
      change = fit().regression.deviation(random);
    return model_at(change);
  }

  [[nodiscard]] std::unique_ptr<Covariance> covariance(
      std::span<const ByReaction> further_events) const override {
    return step_covariance({fitted_, &fit()}, given_.parameters, places_, std::ssize(reactions_),
                           further_events);
  }

  [[nodiscard]] std::shared_ptr<const Estimation> of_first_halves(
      const Context& context) const override {
    if (!fitted_->lineages.timed) return nullptr;
    return std::make_shared<const StepPosterior>(
        given_,
        std::make_shared<const FittedSteps>(context, given_, first_halves(fitted_->lineages),
                                            fitted_->record, Effort::rough));
  }

  [[nodiscard]] std::shared_ptr<const Estimation> at(const ModelBasis& basis) const override {
    return std::make_shared<const StepPosterior>(basis, fitted_);
  }

 private:
  [[nodiscard]] const StepFit& fit() const { return *fitted_->fit; }

  /// Both directions of each step, without constants, and sorted as a model needs them.
  void list_reactions() {
    const StateSpace& states = *basis_.states;
    std::vector<std::pair<Reaction, Index>> all;
    for (Id r = 0; r < fitted_->network.own_steps; ++r) {
      const Step& step = fitted_->network.steps[r];
      Reaction forward{{step.host}, {step.product}, 0, 0, {}};
      if (!step.rearranges())
        forward.reactants = {std::min(step.guest, step.host), std::max(step.guest, step.host)};
      for (const Id piece : forward.reactants) {
        if (forward.flows.empty() || forward.flows.back().row != piece)
          forward.flows.push_back({piece, step.product, 0});
        forward.flows.back().value += states.size_of(piece);
      }
      Reaction backward{forward.products, forward.reactants, 0, 0, forward.flows};
      for (Triplet& flow : backward.flows) std::swap(flow.row, flow.column);
      const auto variances = fit().regression.step_variances(r, terms_);
      forward.events = 1 / variances[0];
      backward.events = 1 / variances[1];
      all.emplace_back(std::move(forward), 2 * Index{r});
      all.emplace_back(std::move(backward), 2 * Index{r} + 1);
    }
    std::ranges::sort(all, {}, [](const auto& entry) {
      return std::tie(entry.first.reactants, entry.first.products);
    });
    places_.resize(all.size());
    for (auto& [reaction, place] : all) {
      places_[place] = std::ssize(reactions_);
      reactions_.push_back(std::move(reaction));
    }
  }

  /// The free energy of some states together is that of each, weighted by its share in equilibrium.
  [[nodiscard]] double free_energy_error(std::span<const Id> states) const {
    const auto features = [&](Id state) { return fit().prior.energies[state]; };
    std::vector<double> energies;
    for (const Id state : states) {
      double& energy = energies.emplace_back(0);
      for (const auto& [coefficient, value] : features(state))
        energy +=
            value * fit().regression.scale(coefficient, terms_) * fit().mean.shared[coefficient];
    }
    const double lowest = std::ranges::min(energies);
    double total = 0;
    for (double& energy : energies) total += energy = std::exp(lowest - energy);
    std::map<Id, double> weights;
    for (std::size_t k = 0; k < states.size(); ++k) {
      for (const auto& [coefficient, value] : features(states[k]))
        weights[coefficient] +=
            energies[k] / total * value * fit().regression.scale(coefficient, terms_);
    }
    return std::sqrt(fit().regression.variance_of(
        std::vector<std::pair<Id, double>>(weights.begin(), weights.end())));
  }

  void add_free_energy_errors() {
    const StateSpace& states = *basis_.states;
    std::map<State, std::vector<Id>> by_makeup;
    std::map<Id, std::vector<Id>> by_size;
    for (Id state = 0; state < states.first_class(); ++state) {
      by_makeup[states.makeup(state)].push_back(state);
      by_size[states.size_of(state)].push_back(state);
    }
    basis_.free_energy_errors.assign(states.largest_size() + 1, 0.0);
    for (const auto& [size, of_size] : by_size)
      basis_.free_energy_errors[size] = free_energy_error(of_size);
    for (const auto& [makeup, of_makeup] : by_makeup)
      basis_.fit->makeup_errors.resize(of_makeup.back() + 1, free_energy_error(of_makeup));
    basis_.fit->makeup_errors.resize(states.count(), missing);
  }

  /// Finding their errors takes longer than all else in a draw, so a draw keeps the estimate's.
  [[nodiscard]] std::vector<SizeRule> rules_at(const arma::vec& shared, bool with_errors) const {
    if (!fit().prior.law) return {};
    const auto sum_of = [&](const Features& features) {
      LargeLaw::Sum sum{0, std::vector(terms_.size(), 0.0)};
      Features scaled;
      for (const auto& [coefficient, value] : features) {
        scaled.emplace_back(coefficient, value * fit().regression.scale(coefficient, terms_));
        sum.value += scaled.back().second * shared[coefficient];
        if (const Id term = fit().prior.coefficients[coefficient].term; term >= 0)
          sum.slopes[term] += value * shared[coefficient];
      }
      if (with_errors) sum.variance = fit().regression.variance_of(scaled);
      return sum;
    };
    std::vector<SizeRule> rules = fit().prior.law->rules(sum_of, 1 / basis_.steps_per_lag());
    for (std::size_t k = 0; k < rule_errors_.size(); ++k) rules[k].error = rule_errors_[k];
    return rules;
  }

  [[nodiscard]] std::shared_ptr<Model> model_at(const StepCoefficients& change) const {
    const arma::vec shared = fit().mean.shared + change.shared;
    std::vector<Reaction> reactions = reactions_;
    for (Id r = 0; r < fitted_->network.own_steps; ++r) {
      const std::array both{&reactions[places_[2 * r]], &reactions[places_[2 * r + 1]]};
      for (Reaction* reaction : both) reaction->slopes.assign(terms_.size(), 0.0);
      std::array<double, 2> logs{};
      logs.fill(fit().prior.offsets[r] + change.own[r] +
                (r < fitted_->network.fitted_steps ? fit().mean.own[r] : 0));
      for (const auto& [coefficient, forward, backward] : fit().prior.of_step(r)) {
        const Id term = fit().prior.coefficients[coefficient].term;
        for (const int way : {0, 1}) {
          const double part = (way == 0 ? forward : backward) * shared[coefficient];
          logs[way] += part * (term < 0 ? 1 : terms_[term]);
          if (term >= 0) both[way]->slopes[term] += part;
        }
      }
      // Slowing both ways keeps the equilibrium, and the equations no stiffer than they need be.
      const double excess = std::max(0.0, std::max(logs[0], logs[1]) - 10);
      for (const int way : {0, 1})
        both[way]->exposure = both[way]->events * basis_.steps_per_lag() /
                              std::exp(std::max(logs[way] - excess, -500.0));
    }
    return std::make_shared<MassActionModel>(basis_, std::move(reactions), network_,
                                             rules_at(shared, false));
  }

  ModelBasis given_;
  std::shared_ptr<const FittedSteps> fitted_;
  /// Of the parameters, at the model's own setting.
  std::vector<double> terms_;
  /// With the fit's own states.
  ModelBasis basis_;
  UnseenSplits unseen_;
  std::vector<Reaction> reactions_;
  /// By step and direction, among those.
  std::vector<Index> places_;
  std::vector<double> rule_errors_;
  std::shared_ptr<SharedNetwork> network_ = std::make_shared<SharedNetwork>();
};

}  // namespace

std::shared_ptr<const Estimation> step_posterior(const Context& context, ModelBasis basis) {
  if (basis.options.prune > 1)
    context.warn(
        "the reaction model pools rare steps and does not prune them, so the pruning is ignored");
  std::shared_ptr<const FittedSteps> fit = fitted(context, basis);
  const Id seen = fit->network.growth.largest_seen;
  if (basis.options.largest > 0 && fit->network.growth.own_sizes > 0) {
    context.warn(
        "`largest` is ignored, as clusters of {} subunits fall into size classes, which have no "
        "end",
        std::max(seen, basis.options.largest));
  } else if (basis.options.largest > 0 && basis.options.largest < seen) {
    context.warn(
        "`largest` is {}, but the runs hold lasting clusters of {} subunits; the model ends at "
        "those",
        basis.options.largest, seen);
  }
  return std::make_shared<const StepPosterior>(std::move(basis), std::move(fit));
}

}  // namespace mmsm
