#include "report/sbml/equations.h"

#include <cmath>

#include "models/mixture.h"
#include "models/reactions/rules/rule_reactions.h"

namespace mmsm::sbml {
namespace {

/// Sets the equations against the law that propagate() solves, so that a law which they do not
/// describe is refused and never written wrongly.
void require_same_law(const Equations& equations, const Conditions& conditions) {
  const MassActionModel& model = equations.model;
  const StateSpace& states = model.states();
  const double lag_time = model.basis().lag_time;
  const std::unique_ptr<RateLaw> law = model.rate_law(conditions);
  const auto per_mass = [&](Id state) {
    return conditions.concentration_ratio / states.size_of(state);
  };
  std::vector<double> mass(states.count());
  for (Id state = 0; state < states.count(); ++state) mass[state] = (1 + state % 7) / 7.0;

  std::vector<double> solved(mass.size());
  for (const double step : {0.0, 1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e9, 1e12}) {
    std::vector<double> gain(mass.size());
    std::vector<double> loss(mass.size());
    std::vector<double> drifts(mass.size());
    const auto add = [&](const std::vector<std::pair<Id, double>>& gains, double rate) {
      for (const auto& [state, clusters] : gains)
        (clusters > 0 ? gain : loss)[state] += rate * std::abs(clusters);
    };
    std::vector<double> terms = equations.terms;
    for (const auto& [time, change] : equations.changes) {
      if (time <= step * lag_time && !change.terms.empty()) terms = change.terms;
    }
    for (std::size_t k = 0; k < model.reactions().size(); ++k) {
      const Reaction& reaction = model.reactions()[k];
      double rate =
          equations.constants[k] * (terms.empty() ? 1 : std::exp(reaction.log_factor(terms)));
      if (equations.ages(reaction)) rate *= equations.aging.factor(step * lag_time);
      for (const Id state : reaction.reactants) rate *= mass[state] * per_mass(state);
      add(equations.gains(reaction), rate);
      drifts[reaction.reactants.back()] += rate * reaction.point.drift;
    }
    for (Id state = 0; state < states.count(); ++state) {
      if (drifts[state] != 0) add(equations.damping(state), std::abs(drifts[state]));
    }
    law->rate(step, mass, solved);
    for (Id state = 0; state < states.count(); ++state) {
      const double written = equations.held(state) ? 0 : gain[state] - loss[state];
      const double gap = std::abs(written - solved[state] * per_mass(state) / lag_time);
      if (gap <= 1e-9 * (gain[state] + loss[state]) + 1e-300) continue;
      fail(Fault::bad_argument,
           "the model cannot be written as SBML: under these conditions the rate of {} at step {} "
           "is not that of mass action with its constants",
           states.label(state), step);
    }
  }
}

std::vector<std::pair<Id, double>> in_clusters(const StateSpace& states,
                                               std::vector<std::pair<Id, double>> changes) {
  for (auto& [state, change] : changes) change /= states.size_of(state);
  return changes;
}

}  // namespace

std::vector<std::pair<Id, double>> Equations::gains(const Reaction& reaction) const {
  return in_clusters(model.states(), net_changes(model.states(), reaction));
}

std::vector<std::pair<Id, double>> Equations::damping(Id state) const {
  const auto masses = ripple_damping(model.states(), state);
  return in_clusters(model.states(), {masses.begin(), masses.end()});
}

Equations::Equations(const Context& context, const Model& given, const PropagateOptions& options)
    : model(as_mass_action(given, "SBML")),
      start(starting_snapshot(given, options).mass),
      aging(given.basis().aging) {
  // A new field of Conditions stops the build here: write it, or refuse it by name.
  [[maybe_unused]] const auto& [concentration, smoothing, hold, interventions, protocol] =
      options.conditions;
  model.check(context, options.conditions);
  const double lag_time = model.basis().lag_time;
  hold_monomers = hold;
  aging.onset *= lag_time;
  aging.end *= lag_time;
  for (Id state = 0; state < model.states().count(); ++state)
    start[state] *= concentration / model.states().size_of(state);
  for (const Reaction& reaction : model.reactions())
    constants.push_back(reaction.constant() / lag_time);
  for (const Intervention& next : interventions) {
    if (next.step == 0) continue;  // The start has it.
    Change& change = changes[static_cast<double>(next.step) * lag_time];
    change.dilution *= next.dilution;
    const std::vector<double> shares = monomers_of_type(model.basis(), next.type);
    for (const Id monomer : model.states().monomers())
      change.added[monomer] = change.added[monomer] / next.dilution + shares[monomer] * next.added;
  }
  for (const Stage& stage : protocol) {
    (stage.step == 0 ? terms : changes[static_cast<double>(stage.step) * lag_time].terms) =
        model.basis().parameters.relative_terms(stage.setting);
  }
  require_same_law(*this, options.conditions);
}

}  // namespace mmsm::sbml
