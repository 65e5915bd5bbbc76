#include "propagate/solution.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/limits.h"
#include "propagate/march.h"

namespace mmsm {
namespace {

std::vector<double> checked_start(const Model& model, std::vector<double> start) {
  const StateSpace& states = model.states();
  if (start.empty()) {
    if (model.basis().start.empty()) {
      fail(Fault::bad_argument, "no frame held a monomer, so a start must be given");
    }
    return model.basis().start;
  }
  if (std::ssize(start) != states.count()) {
    fail(Fault::bad_argument, "the start has {} values, but the model has {} states", start.size(),
         states.count());
  }
  for (Id state = 0; state < states.count(); ++state) {
    if (!std::isfinite(start[state]) || start[state] < 0) {
      fail(Fault::bad_argument, "the start gives {} the mass fraction {}", states.label(state),
           start[state]);
    }
  }
  const double total = std::accumulate(start.begin(), start.end(), 0.0);
  if (std::abs(total - 1) > 1e-6) {
    fail(Fault::bad_argument, "the start's mass fractions sum to {}, but they must sum to 1",
         total);
  }
  for (double& mass : start) mass /= total;
  return start;
}

void check_conditions(const Model& model, const Conditions& conditions) {
  require_positive(conditions.concentration, "the concentration");
  if (!(conditions.smoothing >= 0 && conditions.smoothing <= 0.5)) {
    fail(Fault::bad_argument, "the smoothing is {}, but it must be from 0 to 0.5",
         conditions.smoothing);
  }
  for (const Intervention& change : conditions.interventions) {
    require_between(change.step, 0, limits::steps, "the step of a dilution or addition");
    require_positive(change.dilution, "a dilution");
    if (change.added != 0) require_positive(change.added, "an added concentration");
    if (model.basis().start.empty()) fail(Fault::bad_argument, "the model has no monomer to add");
  }
}

/// Doubles the horizon until a doubling moves little mass, and less than the one before. The
/// second test keeps the quiet before a slow nucleation from passing for the end. Past ten run
/// lengths it also stops once the data no longer supports the solution.
Index settled_horizon(const Context& context, Solution trial, Dynamics& dynamics) {
  const Index longest =
      trial.accuracy.exact && dynamics.rate_law().discrete() ? 4'000'000 : 4'000'000'000;
  Index steps = 100;
  if (const auto& counts = trial.model->basis().counts) {
    for (const RunCounts& run : counts->runs)
      steps = std::max(steps, run.info.frames / counts->lag);
  }
  // Rounded up to one digit, so that the horizon is a round number.
  const auto unit = static_cast<Index>(std::pow(10, std::floor(std::log10(steps))));
  steps = std::max((steps - 2) / unit * unit + unit, trial.steps());
  const Index shortest = 10 * steps;
  for (const Intervention& change : trial.conditions.interventions)
    steps = std::max(steps, change.step);
  march(context, trial, dynamics, steps, {});
  for (double earlier = 0;;) {
    const std::vector<double> before = trial.last.fractions();
    march(context, trial, dynamics, steps *= 2, {});
    const std::vector<double> now = trial.last.fractions();
    double moved = 0;
    for (std::size_t i = 0; i < before.size(); ++i) moved += std::abs(now[i] - before[i]) / 2;
    if (moved < 1e-12 || (moved < 0.005 && moved < earlier)) return steps;
    if (trial.trust.left_range_at >= 0 && steps >= shortest) return steps;
    if (2 * steps > longest) {
      context.warn(
          "the yields have not settled by step {}: the last half of that time moved {:.2g} "
          "of the mass; give a longer horizon to see more",
          steps, moved);
      return steps;
    }
    earlier = moved;
  }
}

Solution continued(const Context& context, Solution solution, Dynamics& dynamics, Horizon horizon) {
  if (horizon.steps == Horizon::automatic) {
    horizon.steps = horizon.at.empty() ? settled_horizon(context, solution, dynamics)
                                       : *std::max_element(horizon.at.begin(), horizon.at.end());
  }
  require_between(horizon.steps, solution.steps(), limits::steps, "the number of steps");
  const double count =
      std::min(static_cast<double>(horizon.steps) + 1,
               static_cast<double>(horizon.at.empty() ? horizon.points : std::ssize(horizon.at)));
  context.require_memory(count * (8.0 * solution.model->states().count() + 64),
                         "the kept steps (keep fewer)");
  const std::vector<Index> wanted = kept_steps(horizon);
  const auto later = std::upper_bound(wanted.begin(), wanted.end(), solution.steps());
  // An extension's evenly spread points add to the new stretch only.
  if (solution.kept.empty() || !horizon.at.empty()) {
    for (const Index step : std::span(wanted.begin(), later)) {
      const auto place =
          std::partition_point(solution.kept.begin(), solution.kept.end(),
                               [&](const Snapshot& kept) { return kept.step < step; });
      if (place == solution.kept.end() || place->step != step) {
        solution.kept.insert(place, solution.at(context, step));
      }
    }
  }
  march(context, solution, dynamics, horizon.steps, {later, wanted.end()});
  if (context.on_message) {
    measure_fragility(context.part(1, 1), solution, dynamics);
    dynamics.warn(context, solution.trust, solution.last);
  }
  return solution;
}

}  // namespace

std::unique_ptr<Dynamics> Solution::dynamics(const Context& context) const {
  return model->dynamics(context.quiet(), conditions);
}

std::vector<Index> Solution::steps_or_kept(std::span<const Index> wanted) const {
  Horizon horizon{steps(), {wanted.begin(), wanted.end()}};
  for (std::size_t i = 0; wanted.empty() && i < kept.size(); ++i)
    horizon.at.push_back(kept[i].step);
  return kept_steps(horizon);
}

Snapshot Solution::at(const Context& context, Index step) const {
  require_between(step, 0, steps(), "the step");
  const Snapshot* from = step == steps() ? &last : &checkpoints.front();
  for (const std::vector<Snapshot>* list : {&checkpoints, &kept}) {
    const auto after = std::partition_point(list->begin(), list->end(),
                                            [&](const Snapshot& one) { return one.step <= step; });
    if (after != list->begin() && std::prev(after)->step > from->step) from = &*std::prev(after);
  }
  if (from->step == step) return *from;
  const std::unique_ptr<Dynamics> matrices = dynamics(context);
  Traveller traveller(*matrices, conditions, accuracy, *from, step);
  traveller.go_to(context, step);
  return traveller.walker().snapshot();
}

Solution propagate(const Context& context, std::shared_ptr<const Model> model,
                   const PropagateOptions& options) {
  const Conditions& conditions = options.conditions;
  check_conditions(*model, conditions);
  if (!(options.accuracy.tolerance >= 1e-12 && options.accuracy.tolerance <= 0.1)) {
    fail(Fault::bad_argument, "the tolerance is {}, but it must be from 1e-12 to 0.1",
         options.accuracy.tolerance);
  }
  Solution solution;
  StateVector start(checked_start(*model, options.start));
  const std::unique_ptr<Dynamics> dynamics = model->dynamics(context, conditions);
  dynamics->intervene(0, start);
  solution.last = {0, start.by_state()};
  solution.checkpoints = {solution.last};
  solution.record_lows = {{0, start.sum(model->states().monomers())}};
  solution.conditions = conditions;
  solution.accuracy = options.accuracy;
  solution.model = std::move(model);
  return continued(context, std::move(solution), *dynamics, options.horizon);
}

Solution extend(const Context& context, Solution solution, const Horizon& horizon) {
  const std::unique_ptr<Dynamics> dynamics = solution.dynamics(context);
  return continued(context, std::move(solution), *dynamics, horizon);
}

}  // namespace mmsm
