#pragma once

#include "study/analysis.h"
#include "study/prediction.h"

namespace mmsm {

/// The yields at the horizon, by each parameter and the concentration as `map-<parameter>`, and for
/// a mixture by the totals of its first two types as `map-mixture`. `coarse` takes fewer points.
void add_maps(const Context& context, const Prediction& prediction, const std::string& show,
              bool coarse, Tables& tables);

}  // namespace mmsm
