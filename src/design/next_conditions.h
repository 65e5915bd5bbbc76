#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// At which setting, and from which start, a few more runs would narrow a yield at the horizon
/// most. The best come first: a column per parameter, `start` ("monomers" or "continued"), the
/// `run` and `frame` to continue, the yield's `error` now and `error_after`, the `share` of its
/// variance that goes, and `advice`. An empty `target` is the largest well-populated state.
Table next_conditions(const Context& context, const std::shared_ptr<const Model>& model,
                      PropagateOptions solving, const std::string& target);

}  // namespace mmsm
