#include "experiment/fitted_model.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "free_energy/detailed_balance.h"
#include "models/reactions/calibrated/calibration.h"
#include "models/training.h"

namespace mmsm {
namespace {

using P = FitParameter;

/// A longer unit of time slows every reaction, and a larger one of concentration each further
/// reactant.
Shift change_of_units(const MassActionModel& model, double time, double concentration) {
  Shift shift = no_shift(model);
  Index row = 0;
  const auto add = [&](Index order) {
    shift[row++ * shift_width(model)] = -time - concentration * static_cast<double>(order - 1);
  };
  for (const Reaction& reaction : model.single_reactions()) add(std::ssize(reaction.reactants));
  for (const SizeRule& rule : model.rules()) add(rule.order());
  return shift;
}

/// The runs' errors, less their part along the directions, and with the fit's. `effects` gives what
/// a shift does to each of the numbers.
template <class Effects>
std::vector<double> calibrated_errors(std::vector<double> errors, const Calibration& calibration,
                                      const Effects& effects) {
  for (double& error : errors) error *= error;
  const std::vector<double> before = errors;
  for (const Shift& direction : calibration.directions) {
    const std::vector<double> effect = effects(direction);
    // The directions come from draws, so they can seem to hold more than all.
    for (std::size_t k = 0; k < errors.size(); ++k)
      errors[k] = std::max(errors[k] - effect[k] * effect[k], before[k] / 20);
  }
  for (const Shift& deviation : calibration.spread) {
    const std::vector<double> effect = effects(deviation);
    for (std::size_t k = 0; k < errors.size(); ++k) errors[k] += effect[k] * effect[k];
  }
  for (double& error : errors) error = std::sqrt(error);
  return errors;
}

/// Of the summed equilibrium concentrations of the states that share a place in `errors`.
std::vector<double> level_errors(const MassActionModel& model, const Calibration& calibration,
                                 std::vector<double> errors, const std::vector<Id>& places) {
  constexpr double small = 1e-3;
  const std::vector<double> levels = equilibrium_levels(model);
  std::vector<Id> fullest(errors.size(), -1);
  for (Id state = 0; state < std::ssize(places); ++state) {
    Id& chosen = fullest[places[state]];
    if (levels[state] > (chosen < 0 ? -infinity : levels[chosen])) chosen = state;
  }
  return calibrated_errors(std::move(errors), calibration, [&](const Shift& shift) {
    Shift part = no_shift(model);
    add_shift(part, small, shift);
    const std::vector<double> moved = equilibrium_levels(*shifted(model, model.basis(), part));
    std::vector<double> effects;
    effects.reserve(fullest.size());
    for (const Id state : fullest)
      effects.push_back(state < 0 ? 0 : (moved[state] - levels[state]) / small);
    return effects;
  });
}

void update_free_energy_errors(const MassActionModel& model, const Calibration& calibration,
                               ModelBasis& basis) {
  if (!basis.fit) return;
  const StateSpace& states = model.states();
  std::vector<Id> sizes;
  std::vector<Id> makeups;
  std::map<State, Id> first_of;
  for (Id state = 0; state < states.first_class(); ++state) {
    sizes.push_back(states.size_of(state));
    makeups.push_back(first_of.emplace(states.makeup(state), state).first->second);
  }
  basis.free_energy_errors = level_errors(model, calibration, basis.free_energy_errors, sizes);
  if (!states.is_mixture()) return;
  const std::vector<double> errors =
      level_errors(model, calibration, basis.fit->makeup_errors, makeups);
  for (std::size_t state = 0; state < makeups.size(); ++state)
    basis.fit->makeup_errors[state] = errors[makeups[state]];
}

/// A fitted reaction's events stand for its error.
std::shared_ptr<MassActionModel> with_new_errors(const MassActionModel& model, ModelBasis basis) {
  std::vector<Reaction> reactions = model.reactions();
  std::vector<SizeRule> rules = model.rules();
  if (basis.fit) {
    const std::span singles = std::span(reactions).first(model.single_reactions().size());
    std::vector<double> errors;
    for (const Reaction& reaction : singles) errors.push_back(1 / std::sqrt(reaction.events));
    for (const SizeRule& rule : rules) errors.push_back(rule.error);
    errors = calibrated_errors(errors, *basis.calibration, [&](const Shift& shift) {
      std::vector<double> effects;
      for (std::size_t k = 0; k < shift.size(); k += shift_width(model))
        effects.push_back(shift[k]);
      return effects;
    });
    auto next = errors.begin();
    for (Reaction& single : singles) {
      const double constant = single.constant();
      single.events = std::pow(*next++, -2);
      single.set_constant(constant);
    }
    for (SizeRule& one : rules) one.error = *next++;
  }
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions),
                                           model.shared_network(), std::move(rules));
}

}  // namespace

std::shared_ptr<MassActionModel> fitted_model(const Experiment& experiment, const Coordinates& at,
                                              const PriorDirections& prior,
                                              std::span<const Coordinates> deviations) {
  const MassActionModel& model = *experiment.model;
  ModelBasis basis = model.basis();
  const P& time = experiment.parameters[P::time_unit];
  const P& concentration = experiment.parameters[P::concentration_unit];
  // Bare times are the model's own, so there the constants take up the unit.
  const double stretch = experiment.data.real_times ? 1 : time.value_at(at[P::time_unit]);
  if (experiment.data.real_times && (time.free || time.named))
    basis.options.units.seconds = time.value_at(at[P::time_unit]);
  if (concentration.named) {
    basis.options.concentration = 1 / concentration.factor;
    basis.options.units.molar = concentration.value_at(at[P::concentration_unit]);
  }
  basis.aging.onset *= stretch;
  basis.aging.end *= stretch;
  if (basis.appearance) {
    Appearance appearance = *basis.appearance;
    appearance.onset *= stretch;
    basis.appearance = std::make_shared<const Appearance>(std::move(appearance));
  }

  Calibration calibration{prior.directions, prior.readings, {}, basis.parameters.setting()};
  for (const Coordinates& coordinates : deviations) {
    add_shift(
        calibration.spread.emplace_back(experiment.shift_at(coordinates)), 1,
        change_of_units(model, coordinates[P::time_unit], coordinates[P::concentration_unit]));
  }
  double attested = basis.counts ? static_cast<double>(attested_steps(basis)) : 0;
  for (const Experiment::Point& point : experiment.points) {
    if (point.time < infinity) attested = std::max(attested, Experiment::step_at(at, point.time));
  }
  calibration.attested_steps = std::llround(std::min(attested * stretch, end_of_time));

  Shift shift = experiment.shift_at(at);
  add_shift(shift, 1, change_of_units(model, std::log(stretch), 0));
  const std::shared_ptr<const MassActionModel> moved = shifted(model, basis, shift);
  update_free_energy_errors(*moved, calibration, basis);
  basis.calibration = std::make_shared<const Calibration>(std::move(calibration));
  return with_new_errors(*moved, std::move(basis));
}

}  // namespace mmsm
