#pragma once

#include "linalg/absorption.h"
#include "propagate/solution.h"

namespace mmsm {

/// A *trap* is a state whose mass at the horizon is slow to become monomer or target.
struct Traps {
  Traps(const Context& context, const Solution& solution, std::vector<Id> target);

  /// The fullest first.
  std::vector<Id> states;
  /// Of any state, to a monomer or the target.
  Passage escape;
};

}  // namespace mmsm
