#pragma once

#include "models/estimation.h"

namespace mmsm {

/// Its draws are of runs taken with replacement, keeping the size of each stratum.
std::shared_ptr<const Estimation> binned_estimation(ModelBasis basis);

}  // namespace mmsm
