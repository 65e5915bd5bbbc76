#pragma once

#include "count/counts.h"

/// Moving counts to another space of states.
namespace mmsm {

/// Puts a run's lists in their one order.
void sort_lists(RunCounts& run, Id states);

/// Gives each state its entry in `numbers`, which are below `states`. Several may get the same.
void renumber(RunCounts& run, std::span<const Id> numbers, Id states);
void renumber(std::vector<Flow>& flows, std::span<const Id> numbers);

/// The same counts with the size, and any composition, as the whole state.
Counts pooled_by_size(const Counts& counts);

/// The same counts with further states, which no frame holds.
Counts with_states(const Counts& counts, const StateSpace& further);

}  // namespace mmsm
