#pragma once

#include "models/model.h"

namespace mmsm {

/// What to say if runs that a model pools plainly follow different rates. Otherwise empty.
///
/// Each run's splits, and its new dimers, are set against what the pooled rates of its setting give
/// for the clusters that it held.
std::string unlike_runs_warning(const Counts& counts, const Parameters& parameters);

}  // namespace mmsm
