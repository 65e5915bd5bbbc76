#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Half the width of the 95% interval that the model's form alone gives a yield at the horizon.
double model_error_at_end(const Context& context, const Solution& solution, const Yield& yield);

/// Widens each `_low` and `_high` of a solution's yields by the error of the model's form, which no
/// draw of its constants shows. `level` is that of the intervals.
Table with_model_error(const Context& context, const Table& yields, const Solution& solution,
                       std::string_view show, double level);

}  // namespace mmsm
