#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Refuses a reward that is not one finite number per state.
void check_reward(const StateSpace& states, std::span<const double> reward);

/// The backward equation: a subunit's expected final reward, from each state at each of the sorted
/// `steps`. Columns `step`, `state`, `size` and `value`.
Table backward_table(const Context& context, const Solution& solution,
                     std::span<const double> reward, std::span<const Index> steps);

}  // namespace mmsm
