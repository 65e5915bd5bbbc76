#pragma once

#include "count/counts.h"

namespace mmsm {

/// The share of the larger clusters' changes of size whose reaction no other run shows. A model of
/// counted reactions could not have foreseen them.
double unforeseen_share(const Counts& counts);

/// Whether the numbers that a state holds beside its size are worth their cost in data.
struct StateDetail {
  explicit StateDetail(const Counts& counts);

  /// Whether they tell how a cluster's size will change, beyond what its size tells.
  bool informative = false;
  /// As unforeseen_share(), if they do.
  double unforeseen = 0;

  [[nodiscard]] bool worth_keeping() const { return informative && unforeseen < 0.5; }
};

}  // namespace mmsm
