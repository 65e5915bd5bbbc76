#pragma once

#include "track/histories/history.h"

namespace mmsm {

/// Gives each cluster the state with the most bonds that it has had lately, with the same subunits.
///
/// A sound cluster with one bond open for a moment has the bond count of a malformed one, but not
/// its future. Counted as one state, they make young clusters ripen too soon and old ones part too
/// often.
class BondHolder {
 public:
  /// It looks back over `frames` frames. The states must outlive it, and may grow.
  BondHolder(const StateSpace& states, Index frames) : states_(states), frames_(frames) {}

  /// Takes the next frame of a segment.
  [[nodiscard]] Partition held(const Partition& now);
  /// Starts another segment.
  void forget() { last_.codes.clear(); }

 private:
  const StateSpace& states_;
  Index frames_;
  Partition last_;
  /// By root: its cluster's latest states, oldest first.
  std::vector<std::vector<Id>> recent_;
};

}  // namespace mmsm
