#pragma once

#include "core/selector.h"
#include "propagate/solution.h"

/// Many solves at once, for resampling and cross-validation.
namespace mmsm {

struct YieldCase {
  std::shared_ptr<const Model> model;
  /// The horizon lists the steps to keep, in increasing order. The start is not checked.
  PropagateOptions options;
};

/// By kept step, then by selection.
using Yields = std::vector<std::vector<double>>;

/// The yields of one case from propagate(), without warnings. The selections are of the states of
/// its counts.
Yields yields_of(const Context& context, const YieldCase& yield_case,
                 const std::vector<Selection>& selections);

/// Whether a case takes exact steps in a vector lane: its model is binned, and its horizon is too
/// short for strides to win. Any other goes to propagate().
bool runs_in_lanes(const Model& model, const PropagateOptions& options);

/// The yields of each case, without warnings. The models' counts have the same states. A case's
/// result does not depend on the other cases, the threads or the instruction set.
std::vector<Yields> propagate_yields(const Context& context, std::span<const YieldCase> cases,
                                     const std::vector<Selection>& selections);

}  // namespace mmsm
