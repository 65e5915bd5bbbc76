#pragma once

#include "propagate/solution.h"

/// Going through a solution's matrices from late to early, as backward equations do.
namespace mmsm {

/// Calls `use(setting)` for the steps from `end` - 1 down to `start.step`, with denormals flushed.
/// The settings are recomputed in pieces of bounded size.
void replay_backwards(const Context& context, Dynamics& dynamics, const Snapshot& start, Index end,
                      const std::function<void(std::span<const double>)>& use);

/// The same for settings that were kept, one after the other from the earliest step.
void replay_settings(const Context& context, std::span<const double> settings, Index width,
                     Index states, const std::function<void(std::span<const double>)>& use);

/// The expected final reward from each state at each of the sorted `steps`: f(n) = P(n) f(n + 1).
/// Columns `step`, `state`, `size` and `value`.
Table backward_table(const Context& context, const Solution& solution,
                     std::span<const double> reward, std::span<const Index> steps);

}  // namespace mmsm
