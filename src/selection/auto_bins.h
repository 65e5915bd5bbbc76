#pragma once

#include "models/model.h"

namespace mmsm {

/// The bins that best predict held-out runs. With fewer than three runs, bins that balance the
/// counts.
std::vector<double> cross_validated_edges(const Context& context, const ModelBasis& basis);

}  // namespace mmsm
