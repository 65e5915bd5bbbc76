#pragma once

#include "count/alike_types.h"

/// Moving counts to another space of states.
namespace mmsm {

/// Puts a run's lists in their one order.
void sort_lists(RunCounts& run, Id states);

/// Gives each state its entry in `numbers`, which are below `states`. Several may get the same.
void renumber(RunCounts& run, std::span<const Id> numbers, Id states);
void renumber(std::vector<Flow>& flows, std::span<const Id> numbers);

/// The same counts with the size, and any composition, as the whole state.
Counts pooled_by_size(const Counts& counts);

/// The same counts with a number for each class of types, in place of one for each type.
Counts pooled_by_class(const Counts& counts, const TypeClasses& classes);

/// A distribution over one space of states as one over another, which is the same or pooled by
/// size.
std::vector<double> carried_over(const StateSpace& from, std::span<const double> mass,
                                 const StateSpace& to);

}  // namespace mmsm
