#pragma once

#include <deque>

#include "count/gap_bridger.h"

namespace mmsm {

/// What tells a bond from the noise of the user's bond rule. Both are in frames.
struct Persistence {
  /// Subunits that share a cluster in two frames this far apart share one in between.
  Index bridge = 0;
  /// Subunits count as bound only if they stay together for this many more frames.
  Index contact = 0;
};

/// The *lasting* clusters of some evenly spaced frames: without brief gaps and brief contacts.
///
/// Every stay together is shortened by the same number of frames. Dropping only the short stays
/// would leave none that ends at once, which no rate constant describes.
class LastingClusters {
 public:
  struct Frame {
    Index number = 0;
    Partition shown;
    /// By subunit, the lowest subunit of its lasting cluster.
    std::vector<Id> roots;
  };

  /// As for GapBridger.
  LastingClusters(FrameCursor& cursor, Index first, Index end, Persistence persistence)
      : bridger_(cursor, first, end, persistence.bridge), contact_(persistence.contact) {}

  /// Returns false once too few frames are left to tell what lasts.
  bool next(Frame& frame);

 private:
  GapBridger bridger_;
  Index contact_;
  std::deque<Frame> pending_;
  /// So that a frame's cost does not grow with the contact, each of the first `older_` has the
  /// roots that it shares with the rest of those. `newer_roots_` are shared by all the frames after
  /// them.
  Index older_ = 0;
  std::vector<Id> newer_roots_;
};

/// By subunit, the lowest subunit that shares a cluster with it in both frames.
std::vector<Id> shared_roots(std::span<const Id> first, std::span<const Id> second);

}  // namespace mmsm
