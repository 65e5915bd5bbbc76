#pragma once

#include <deque>

#include "linalg/disjoint_sets.h"
#include "track/histories/history.h"

namespace mmsm {

/// Joins, in the frames between, the subunits that share a cluster in two frames up to `bridge`
/// apart. It holds the frames that it has not yet given back.
class GapBridger {
 public:
  struct Frame {
    Stamp stamp;
    Partition shown;
    DisjointSets joined;
  };

  /// Reads the frames from `first` up to `end`, which are evenly spaced. The cursor must outlive
  /// it, and must not have passed `first`.
  GapBridger(FrameCursor& cursor, Index first, Index end, Index bridge);

  /// The last frames are left out, as a return cannot be seen there.
  [[nodiscard]] bool done() const { return frame_ > last_; }
  /// The number in the run of the frame that next() gives.
  [[nodiscard]] Index frame() const { return frame_; }
  Frame next();

 private:
  void join_returns();

  FrameCursor& cursor_;
  Index frame_;
  Index last_;
  Index end_;
  Index bridge_;
  std::deque<Frame> pending_;
};

}  // namespace mmsm
