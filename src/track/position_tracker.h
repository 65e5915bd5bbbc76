#pragma once

#include "track/recorder.h"

namespace mmsm {

/// The part of tracking positions that must see the frames in order.
class PositionTracker {
 public:
  PositionTracker(const Context& context, const Rules& rules, const Particles& first,
                  const TrackOptions& options);

  [[nodiscard]] const SubunitIndex& index() const { return index_; }
  [[nodiscard]] const Recorder& recorder() const { return recorder_; }

  void add(const FrameContacts& frame);
  [[nodiscard]] Run finish(const Context& context, const std::string& name) const;

 private:
  TrackOptions options_;
  SubunitIndex index_;
  BondMemory memory_;
  Recorder recorder_;
  bool matched_by_order_ = false;
  bool any_bond_ = false;
};

/// Tracks a file's frames on the context's threads, holding a few of them at a time.
Run track_trajectory(const Context& context, Trajectory& trajectory, const std::string& name,
                     const Rules& rules, const TrackOptions& options);

}  // namespace mmsm
