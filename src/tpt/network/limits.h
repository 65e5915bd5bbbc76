#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// The few reactions that the yield of `target` at the horizon depends on most. Those between the
/// same sizes and compositions count as one. The columns are `reaction`, `gradient` (by the
/// logarithm of the constant), `factor` (2 or 0.5, whichever helps) and `gain`, which is solved
/// for.
Table limiting_reactions(const Context& context, const Solution& solution,
                         const std::string& target, Index count = 5);

}  // namespace mmsm
