#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// A round number of steps by which the yields of a solution, if continued, have settled or have
/// left the range that the data supports. It warns if it finds none.
Index settled_horizon(const Context& context, Solution trial,
                      Index most = std::numeric_limits<Index>::max());

}  // namespace mmsm
