#include "propagate/solution.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/limits.h"
#include "propagate/integrator/rate_propagator.h"
#include "propagate/mass_reader.h"
#include "propagate/rare_reactions.h"
#include "propagate/settling.h"
#include "propagate/solution_writer.h"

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
  require_positive(conditions.concentration_ratio, "the concentration");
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

Solution continued(const Context& context, Solution solution, Horizon horizon) {
  if (horizon.steps == Horizon::automatic) {
    horizon.steps = horizon.at.empty() ? settled_horizon(context, solution)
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
  const Index start = solution.steps();
  SolutionWriter writer(solution, horizon.steps);
  const auto advance = [&](Index step) {
    const Index from = solution.steps();
    writer.advance(context.part_of(from - start, step - from, horizon.steps - start), step);
  };
  for (const Index step : std::span(later, wanted.end())) {
    advance(step);
    solution.kept.push_back(solution.last);
  }
  advance(horizon.steps);
  solution.coverage.rare_change = missing;
  // Nothing but the warnings needs this work now.
  if (context.on_message) {
    solution.coverage = with_rare_reactions(context.part(1, 1), solution);
    solution.model->judge(solution.conditions)->warn(context, solution.coverage, solution.last);
  }
  return solution;
}

}  // namespace

std::vector<double> Solution::mesh() const {
  std::vector<double> times;
  trajectory.list_nodes(times);
  // Exact steps follow the start or a kink, and what those set off dies away.
  const auto fill_gap = [&](Index from, Index to) {
    for (Index step = from; step < to; step += 1 + (step - from) / 16)
      times.push_back(static_cast<double>(step));
  };
  Index reached = 0;
  for (const auto& segment : trajectory.segments)
    fill_gap(std::exchange(reached, segment->last), segment->first);
  fill_gap(reached, steps());
  times.push_back(static_cast<double>(steps()));
  std::sort(times.begin(), times.end());
  times.erase(std::unique(times.begin(), times.end()), times.end());
  return times;
}

std::vector<Index> Solution::steps_or_kept(std::span<const Index> wanted) const {
  Horizon horizon{steps(), {wanted.begin(), wanted.end()}};
  for (std::size_t i = 0; wanted.empty() && i < kept.size(); ++i)
    horizon.at.push_back(kept[i].step);
  return kept_steps(horizon);
}

Snapshot Solution::at(const Context& context, Index step) const {
  require_between(step, 0, steps(), "the step");
  return {step, MassReader(*this).at(context, step)};
}

Snapshot starting_snapshot(const Model& model, const PropagateOptions& options) {
  check_conditions(model, options.conditions);
  if (!(options.accuracy.tolerance >= 1e-12 && options.accuracy.tolerance <= 0.1)) {
    fail(Fault::bad_argument, "the tolerance is {}, but it must be from 1e-12 to 0.1",
         options.accuracy.tolerance);
  }
  Snapshot start{0, checked_start(model, options.start)};
  intervene(model, options.conditions, start);
  return start;
}

Solution propagate(const Context& context, std::shared_ptr<const Model> model,
                   const PropagateOptions& options) {
  Solution solution;
  solution.last = starting_snapshot(*model, options);
  model->check(context, options.conditions);
  solution.lowest_fraction = Selection{"", model->states().monomers()}.sum(solution.last.mass);
  solution.checkpoints = {{solution.last, solution.lowest_fraction}};
  solution.conditions = options.conditions;
  solution.accuracy = options.accuracy;
  solution.start = options.start;
  solution.model = std::move(model);
  return continued(context, std::move(solution), options.horizon);
}

Solution extend(const Context& context, Solution solution, const Horizon& horizon) {
  return continued(context, std::move(solution), horizon);
}

}  // namespace mmsm
