#pragma once

#include "count/counts.h"

namespace mmsm {

/// The counts of one run, in the run's own state numbers and in no particular order.
RunCounts count_run(const Context& context, const Run& run, Index lag);

}  // namespace mmsm
