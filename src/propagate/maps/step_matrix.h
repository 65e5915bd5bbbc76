#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// A subunit's chances to go from state to state between `step` and the next. In continuous time
/// this takes an integration per state.
SparseMatrix step_matrix(const Context& context, const Solution& solution, Index step);

}  // namespace mmsm
