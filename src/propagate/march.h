#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Carries a solution from its last step to `end`. On the way it keeps the sorted `wanted` steps,
/// sets checkpoints, and notes how well the data supports it.
void march(const Context& context, Solution& solution, Dynamics& dynamics, Index end,
           std::span<const Index> wanted);

/// Solves again with the least known constants shaken, and notes how far the yields move.
void measure_fragility(const Context& context, Solution& solution, const Dynamics& dynamics);

/// The largest difference in the mass fraction of any size.
double largest_size_difference(const StateSpace& states, const Snapshot& first,
                               const Snapshot& second);

}  // namespace mmsm
