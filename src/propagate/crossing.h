#pragma once

#include <optional>

#include "propagate/solution.h"

namespace mmsm {

/// The first step at which the monomer fraction is below `fraction`, if there is one.
std::optional<Index> first_step_below(const Context& context, const Solution& solution,
                                      double fraction);

}  // namespace mmsm
