#pragma once

#include "count/counts.h"

namespace mmsm {

/// The counts of one run, with transitions and reactions in no particular order. They are in the
/// numbers of `states`, which `numbers` gives for each of the run's own.
RunCounts count_run(const Context& context, const Run& run, Index lag, const StateSpace& states,
                    std::span<const Id> numbers, Tallied tallied = Tallied::all);

}  // namespace mmsm
