#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// The solution's coverage, with how far the yields move if the least known constants are
/// perturbed.
Coverage with_rare_reactions(const Context& context, const Solution& solution);

}  // namespace mmsm
