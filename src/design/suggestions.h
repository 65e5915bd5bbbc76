#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// What to simulate next to make one yield, at the horizon, more certain.
struct Suggestions {
  /// An empty `target` is the largest well-populated state.
  Suggestions(const Context& context, const std::shared_ptr<const Model>& model,
              PropagateOptions solving, const std::string& target);

  /// Ranges of monomer fraction, by what they add to the error, each with its remedy.
  Table fractions;
  /// Transitions or reactions, likewise.
  Table transitions;
};

}  // namespace mmsm
