#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Where the error of one yield at the horizon comes from, in any kind of model.
struct ErrorShares {
  /// An empty `target` is the largest well-populated state.
  ErrorShares(const Context& context, const std::shared_ptr<const Model>& model,
              PropagateOptions solving, const std::string& target);

  /// Ranges of monomer fraction, by what they add to the error, each with the kind of run by which
  /// the paper would sample it.
  Table fractions;
  /// Transitions or reactions, likewise.
  Table transitions;
};

}  // namespace mmsm
