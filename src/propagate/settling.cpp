#include "propagate/settling.h"

#include <algorithm>
#include <cmath>

#include "propagate/solution_writer.h"

namespace mmsm {
namespace {

constexpr Index farthest_horizon = 4'000'000'000;
constexpr Index farthest_exact_horizon = 4'000'000;
/// A doubling that moves less mass than this, and less than the one before, is quiet.
constexpr double quiet_movement = 0.005;
/// A quiet stretch is only a plateau if more than this moves later.
constexpr double later_movement = 0.05;

double mass_moved(const Snapshot& from, const Snapshot& to) {
  const std::vector<double> before = from.fractions();
  const std::vector<double> after = to.fractions();
  double moved = 0;
  for (std::size_t i = 0; i < before.size(); ++i) moved += std::abs(after[i] - before[i]) / 2;
  return moved;
}

/// The length of the runs, rounded up to one digit.
Index first_horizon(const Solution& trial) {
  Index steps = 100;
  if (const auto& counts = trial.model->basis().counts) {
    for (const RunCounts& run : counts->runs)
      steps = std::max(steps, run.info.frames / trial.model->basis().step_frames());
  }
  return std::max(rounded_up(steps - 1), trial.steps());
}

}  // namespace

// Doubles the horizon until a doubling is quiet. That may be the lull between a fast relaxation
// and a slow nucleation, so it looks on as far as strides make cheap. Past ten run lengths it also
// stops once the data no longer supports the solution.
Index settled_horizon(const Context& context, Solution trial, Index most) {
  const bool every_step = trial.accuracy.exact && trial.model->discrete();
  const Index longest = std::min(most, every_step ? farthest_exact_horizon : farthest_horizon);
  trial.accuracy = {false, 1e-4};
  Index steps = first_horizon(trial);
  const Index shortest = 10 * steps;
  for (const Index jump : trial.conditions.jumps()) steps = std::max(steps, jump);
  SolutionWriter writer(trial, std::max(farthest_horizon, 2 * std::min(steps, Index{1} << 60)));
  writer.advance(context, steps);
  std::optional<Snapshot> settled;
  Index allowed = 2 * steps;
  for (double earlier = 0;;) {
    const Snapshot before = trial.last;
    try {
      writer.advance(context, steps *= 2);
    } catch (const Error& error) {
      if (!settled || error.fault() == Fault::cancelled) throw;
      return settled->step;  // The failure lies beyond what was asked for.
    }
    if (steps <= longest) allowed = steps;
    const double moved = mass_moved(before, trial.last);
    const bool unsupported = trial.coverage.left_range_at >= 0;
    const bool quiet = moved < 1e-12 || (moved < quiet_movement && moved < earlier);
    if (settled && mass_moved(*settled, trial.last) > later_movement) settled.reset();
    if (!settled && steps == allowed && (quiet || (unsupported && steps >= shortest)))
      settled = trial.last;
    if (!settled && 2 * steps > longest) {
      context.warn(
          "the yields have not settled by step {}: the time from step {} to {} moved {:.2g} of the "
          "mass; give a longer horizon to see more",
          allowed, before.step, steps, moved);
      return allowed;
    }
    if (settled &&
        (unsupported || 2 * steps > most || writer.exact_steps() > 2 * settled->step + 500'000))
      return settled->step;
    if (settled && 2 * steps > farthest_horizon) {
      if (moved > 1e-4 && moved > earlier) {
        context.warn(
            "the yields rest by step {}, but a slow change has moved {:.2g} of the mass by step {} "
            "and goes on; give a longer horizon to see it",
            settled->step, mass_moved(*settled, trial.last), steps);
      }
      return settled->step;
    }
    earlier = moved;
  }
}

}  // namespace mmsm
