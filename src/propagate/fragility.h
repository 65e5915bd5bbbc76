#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Solves again with the least known constants perturbed, and finds how far the yields move.
Fragility measure_fragility(const Context& context, const Solution& solution);

}  // namespace mmsm
