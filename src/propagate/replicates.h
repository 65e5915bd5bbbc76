#pragma once

#include "core/selector.h"
#include "models/reactions/mass_action_model.h"
#include "propagate/solution.h"

namespace mmsm {

/// Mass fractions by kept step, then by selection.
using ReplicateYields = std::vector<std::vector<double>>;

/// Solves a model's network with other constants, one per reaction in the units of
/// Reaction::constant(). It gives no warnings. The horizon must not be automatic. From the step at
/// which the equations cannot be followed, the yields are NaN.
ReplicateYields solve_with_constants(const Context& context, const MassActionModel& model,
                                     const PropagateOptions& options,
                                     std::span<const double> constants,
                                     std::span<const Selection> selections);

/// The same for each set of constants, on the context's threads.
std::vector<ReplicateYields> solve_replicates(const Context& context, const MassActionModel& model,
                                              const PropagateOptions& options,
                                              std::span<const std::vector<double>> constants,
                                              std::span<const Selection> selections);

}  // namespace mmsm
