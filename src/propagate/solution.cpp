#include "propagate/solution.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/limits.h"

namespace mmsm {
namespace {

constexpr Index most_checkpoints = 128;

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

void add_checkpoint(Solution& solution, Snapshot snapshot) {
  solution.checkpoints.push_back(std::move(snapshot));
  if (std::ssize(solution.checkpoints) <= most_checkpoints) return;
  solution.checkpoint_spacing *= 2;
  std::erase_if(solution.checkpoints, [&](const Snapshot& checkpoint) {
    return checkpoint.step % solution.checkpoint_spacing != 0;
  });
}

void note_fraction(Solution& solution, Low now) {
  Low& lowest = solution.record_lows.back();
  if (now.fraction >= lowest.fraction) return;
  // The spacing is a power of two.
  if (lowest.step > 0 && (lowest.step ^ now.step) < solution.checkpoint_spacing) {
    lowest = now;
  } else {
    solution.record_lows.push_back(now);
  }
}

/// Walks from the solution's last step to `end`, keeping the sorted `wanted` steps on the way.
void walk(const Context& context, Solution& solution, Dynamics& dynamics, Index end,
          std::span<const Index> wanted) {
  const std::vector<Id> monomers = solution.model->states().monomers();
  Trust& trust = solution.trust;
  Walker walker(dynamics, solution.last);
  auto next_wanted = wanted.begin();
  repeat_steps(context, "propagating", end - walker.step(), solution.model->states().count(), [&] {
    const Index step = walker.step();
    if (trust.left_range_at < 0 && !dynamics.well_sampled()) {
      trust.left_range_at = step;
      trust.left_range_fraction = walker.mass().sum(monomers);
    }
    // Support costs about as much as a step and soon changes slowly, so it is then sampled. The
    // interval is odd, to see both sides of a solution that alternates between two bins.
    constexpr Index every = 63;
    const Index weight = step < 64 * every ? 1 : step % every == 0 ? every : 0;
    if (weight > 0) trust.add(dynamics.support(walker.mass()), static_cast<double>(weight));
    walker.advance();
    note_fraction(solution, {walker.step(), walker.mass().sum(monomers)});
    if (next_wanted != wanted.end() && *next_wanted == walker.step()) {
      solution.kept.push_back(walker.snapshot());
      ++next_wanted;
    }
    if ((walker.step() & (solution.checkpoint_spacing - 1)) == 0) {
      add_checkpoint(solution, walker.snapshot());
    }
  });
  solution.last = walker.snapshot();
}

/// Doubles the horizon until a doubling moves little mass, and less than the one before. The
/// second test keeps the quiet before a slow nucleation from passing for the end. Past ten run
/// lengths it also stops once the data no longer supports the solution.
Index settled_horizon(const Context& context, Solution trial, Dynamics& dynamics) {
  constexpr Index longest = 4'000'000;
  Index steps = 100;
  if (const auto& counts = trial.model->basis().counts) {
    for (const RunCounts& run : counts->runs)
      steps = std::max(steps, run.info.frames / counts->lag);
  }
  // Rounded up to one digit, so that the horizon is a round number.
  const auto unit = static_cast<Index>(std::pow(10, std::floor(std::log10(steps))));
  steps = std::max((steps - 2) / unit * unit + unit, trial.steps());
  const Index shortest = 10 * steps;
  walk(context, trial, dynamics, steps, {});
  for (double earlier = 0;;) {
    const std::vector<double> before = trial.last.mass;
    walk(context, trial, dynamics, steps *= 2, {});
    double moved = 0;
    for (std::size_t i = 0; i < before.size(); ++i)
      moved += std::abs(trial.last.mass[i] - before[i]) / 2;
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
  walk(context, solution, dynamics, horizon.steps, {later, wanted.end()});
  dynamics.warn(context, solution.trust);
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
  Walker walker(*matrices, *from);
  repeat_steps(context, "propagating", step - from->step, model->states().count(),
               [&] { walker.advance(); });
  return walker.snapshot();
}

std::vector<Index> kept_steps(const Horizon& horizon) {
  std::vector<Index> steps = horizon.at;
  for (const Index step : steps) require_between(step, 0, horizon.steps, "a step to keep");
  if (steps.empty()) {
    require_between(horizon.points, 1, limits::steps, "the number of points");
    const Index points = std::min(horizon.points, horizon.steps + 1);
    const auto last = static_cast<double>(horizon.steps);
    for (Index i = 0; i + 1 < points; ++i) {
      const auto place = static_cast<double>(i);
      if (!horizon.logarithmic || i < 2) {
        steps.push_back(
            horizon.logarithmic ? i : std::llround(last * place / static_cast<double>(points - 1)));
        continue;
      }
      // Equal ratios over what is left, so that rounding at the start costs no points.
      const auto previous = static_cast<double>(steps.back());
      const double next = previous * std::pow(last / previous, 1 / static_cast<double>(points - i));
      steps.push_back(std::max<Index>(steps.back() + 1, std::llround(next)));
    }
    steps.push_back(horizon.steps);
  }
  std::sort(steps.begin(), steps.end());
  steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
  return steps;
}

Solution propagate(const Context& context, std::shared_ptr<const Model> model,
                   const PropagateOptions& options) {
  const Conditions& conditions = options.conditions;
  require_positive(conditions.concentration, "the concentration");
  if (!(conditions.smoothing >= 0 && conditions.smoothing <= 0.5)) {
    fail(Fault::bad_argument, "the smoothing is {}, but it must be from 0 to 0.5",
         conditions.smoothing);
  }
  Solution solution;
  solution.last = {0, checked_start(*model, options.start)};
  solution.checkpoints = {solution.last};
  solution.record_lows = {{0, Selection{"", model->states().monomers()}.sum(solution.last.mass)}};
  solution.conditions = conditions;
  solution.model = std::move(model);
  const std::unique_ptr<Dynamics> dynamics = solution.model->dynamics(context, conditions);
  return continued(context, std::move(solution), *dynamics, options.horizon);
}

Solution extend(const Context& context, Solution solution, const Horizon& horizon) {
  const std::unique_ptr<Dynamics> dynamics = solution.dynamics(context);
  return continued(context, std::move(solution), *dynamics, horizon);
}

}  // namespace mmsm
