#pragma once

#include <vector>

#include "core/types.h"

namespace mmsm {

/// How far to go, and which steps to keep.
struct Horizon {
  /// Asks for a horizon by which the yields have settled.
  static constexpr Index automatic = -1;

  Index steps = automatic;
  /// If empty, `points` steps from 0 to the last.
  std::vector<Index> at;
  Index points = 101;
  bool logarithmic = false;
};

/// To one significant digit.
Index rounded_up(Index steps);

/// The steps that a horizon keeps, in order. Its `steps` must not be automatic.
std::vector<Index> kept_steps(const Horizon& horizon);

}  // namespace mmsm
