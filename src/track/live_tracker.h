#pragma once

#include <optional>

#include "track/position_tracker.h"

namespace mmsm {

/// Tracks the frames that a simulator pushes from memory. A refused frame changes nothing.
class LiveTracker {
 public:
  /// For frames of positions.
  LiveTracker(const Context& context, const Rules& rules, Particles particles,
              TrackOptions options);

  enum class Feed { positions, bonds, clusters };
  /// For frames of bonds of `width` kinds, or of cluster labels with `width` further numbers.
  /// `types` holds a number per subunit, or is empty. They are places in `type_names`, if any.
  LiveTracker(Feed feed, Id subunits, Index width, std::span<const Index> types,
              const std::vector<std::string>& type_names, TrackOptions options);

  LiveTracker(const LiveTracker&) = delete;
  LiveTracker& operator=(const LiveTracker&) = delete;

  /// `orientations` may be empty if the rules have no sites or patches.
  void push_positions(const Context& context, Index step, const Box& box,
                      std::span<const double> positions, std::span<const double> orientations);
  /// `kinds` may be empty, for all 0. A pair that is given twice keeps its lowest kind.
  void push_bonds(Index step, std::span<const Index> first, std::span<const Index> second,
                  std::span<const Index> kinds);
  void push_clusters(Index step, std::span<const Index> clusters, std::span<const Index> counts);

  /// The frames so far. More can be pushed afterwards.
  [[nodiscard]] Run finish(const Context& context, const std::string& name) const;

 private:
  /// Calls `record` if the frame is in the range, and counts the frame unless that fails.
  void push(Feed feed, Index step, const std::function<void(Stamp)>& record);

  Feed feed_;
  TrackOptions options_;
  Index pushed_ = 0;
  /// Set when a frame failed part of the way through recording, as when memory ran out.
  bool broken_ = false;
  std::shared_ptr<const Particles> particles_;
  std::unique_ptr<PositionTracker> positions_;
  std::unique_ptr<ContactFinder> finder_;
  FrameContacts contacts_;
  std::unique_ptr<Recorder> recorder_;
};

}  // namespace mmsm
