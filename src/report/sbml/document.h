#pragma once

#include <string>
#include <string_view>

#include "propagate/solution.h"

namespace mmsm::sbml {

/// A reaction model as SBML Level 3 Version 2 (core), with a variable for each yield of `show`.
std::string document(const Context& context, const Model& model, const PropagateOptions& options,
                     std::string_view show);

}  // namespace mmsm::sbml
