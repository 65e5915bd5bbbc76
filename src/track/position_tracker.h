#pragma once

#include "track/bonds/frame_checks.h"
#include "track/bonds/molecule_checks.h"
#include "track/histories/recorder.h"
#include "track/runs/run_plan.h"

namespace mmsm {

/// The part of tracking positions that must see the frames in order.
class PositionTracker {
 public:
  PositionTracker(const Context& context, const Rules& rules,
                  const std::shared_ptr<const Particles>& first, TrackOptions options);

  [[nodiscard]] const SubunitIndex& index() const { return index_; }
  [[nodiscard]] const Recorder& recorder() const { return recorder_; }
  /// It must not outlive this.
  [[nodiscard]] ContactFinder new_finder() const { return {index_, options_}; }

  /// From the next frame on, it looks for what can go wrong in such a file.
  void watch(const Particles& particles, FileKind kind);
  void add(const FrameContacts& frame);
  [[nodiscard]] Run finish(const Context& context, const std::string& name,
                           FileUnits units = {}) const;
  /// Warns of what a file may have left unsaid.
  void report(const Context& context) const;

  /// Of the first frame and the last.
  [[nodiscard]] std::array<Landmarks, 2> ends() const;

 private:
  TrackOptions options_;
  SubunitIndex index_;
  BondMemory memory_;
  Recorder recorder_;
  std::optional<BeadWatch> beads_;
  std::optional<OrderWatch> order_;
  std::optional<TurningWatch> turning_;
  std::array<Landmarks, 2> ends_;
  std::optional<Index> doubtful_label_;
  Index contested_ = 0;
  Index adsorbed_ = 0;
  bool matched_by_order_ = false;
  bool any_bond_ = false;
};

struct TrackedRun {
  Run run;
  std::array<Landmarks, 2> ends;
};

/// Tracks a run's frames on the context's threads, holding a few of them at a time.
TrackedRun track_trajectory(const Context& context, const RunPlan& plan, const Rules& rules,
                            TrackOptions options);

}  // namespace mmsm
