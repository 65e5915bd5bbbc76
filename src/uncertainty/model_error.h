#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Widens each `_low` and `_high` of a solution's yields by the error of the model's form, which no
/// draw of its constants shows. `level` is that of the intervals.
Table with_model_error(const Context& context, const Table& yields, const Solution& solution,
                       std::string_view show, double level);

}  // namespace mmsm
