#include "core/size_classes.h"

namespace mmsm {
namespace {

/// The last class whose pivot is at most `size`.
Id class_below(const StateSpace& states, Index size) {
  Id low = states.first_class();
  for (Id end = states.count(); end - low > 1;) {
    const Id middle = (low + end) / 2;
    (states.size_of(middle) <= size ? low : end) = middle;
  }
  return low;
}

/// The pivots before and after a class's own.
std::pair<Index, Index> neighbours_of(const StateSpace& states, Id state) {
  const Index pivot = states.size_of(state);
  return {state == states.first_class() ? pivot - 1 : states.size_of(state - 1),
          state + 1 == states.count() ? pivot + 1 : states.size_of(state + 1)};
}

}  // namespace

Id class_of(const StateSpace& states, Index size) {
  const Id below = class_below(states, size);
  return below + 1 < states.count() && size > sizes_of_class(states, below).high ? below + 1
                                                                                 : below;
}

CountRange sizes_of_class(const StateSpace& states, Id state) {
  const Index pivot = states.size_of(state);
  const auto [before, after] = neighbours_of(states, state);
  return {static_cast<Id>((before + pivot) / 2 + 1), static_cast<Id>((pivot + after) / 2)};
}

std::array<std::pair<Id, double>, 2> between_pivots(const StateSpace& states, Index size) {
  const Id below = class_below(states, size);
  if (below + 1 == states.count()) return {{{below, 1}, {below, 0}}};
  const double low = states.size_of(below);
  const double high = states.size_of(below + 1);
  const auto subunits = static_cast<double>(size);
  const double upper = (subunits - low) / (high - low) * high / subunits;
  return {{{below, 1 - upper}, {below + 1, upper}}};
}

double share_within(const StateSpace& states, Id state, CountRange sizes) {
  const Index pivot = states.size_of(state);
  const auto [before, after] = neighbours_of(states, state);
  if (sizes.low <= before + 1 && sizes.high >= after - 1) return 1;
  // The sum over the sizes of a line that falls from 1 at the pivot to 0 at `foot`.
  const auto side = [&](Index from, Index to, Index foot) {
    from = std::max<Index>(from, sizes.low);
    to = std::min<Index>(to, sizes.high);
    return static_cast<double>(std::max<Index>(0, to - from + 1) * (from + to - 2 * foot)) /
           static_cast<double>(pivot - foot);
  };
  return (side(before + 1, pivot, before) + side(pivot + 1, after - 1, after)) /
         static_cast<double>(after - before);
}

}  // namespace mmsm
