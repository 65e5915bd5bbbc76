#pragma once

#include "core/states.h"

/// Between the sizes of clusters and the size classes of a space of states, which must have some.
namespace mmsm {

/// The class whose pivot is nearest.
Id class_of(const StateSpace& states, Index size);
/// The sizes to which a class is the nearest.
CountRange sizes_of_class(const StateSpace& states, Id state);

/// The shares of a cluster's mass that go to the pivots on either side, which keep the number of
/// clusters too.
std::array<std::pair<Id, double>, 2> between_pivots(const StateSpace& states, Index size);

/// The share of a class's mass that lies in a range of sizes, if the mass per size is linear
/// between the pivots.
double share_within(const StateSpace& states, Id state, CountRange sizes);

}  // namespace mmsm
