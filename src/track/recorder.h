#pragma once

#include <span>

#include "io/inputs.h"
#include "linalg/disjoint_sets.h"
#include "track/bonds.h"
#include "track/history.h"

namespace mmsm {

struct TrackOptions {
  FrameRange range;
  bool composition = false;
  /// Treats every box as two-dimensional.
  bool flat = false;
  double cutoff_scale = 1;
  RunLabels labels;
};

/// Turns each frame's bonds or cluster labels into states, and collects them as a run.
class Recorder {
 public:
  /// `types` gives each subunit's place among the descriptors' types, if there are any.
  Recorder(Id subunits, Descriptors descriptors, std::vector<Id> types);

  [[nodiscard]] Id subunits() const { return partition_.subunits(); }
  [[nodiscard]] Index frames() const { return frames_; }
  [[nodiscard]] Index count_width() const { return std::ssize(states_.descriptors().counts); }

  /// No pair of subunits may be given twice.
  void add_bonds(Stamp stamp, std::span<const Bond> bonds);

  /// `clusters` holds any label per subunit, and `counts` count_width() numbers per subunit, which
  /// must be the same throughout a cluster.
  void add_clusters(Stamp stamp, std::span<const Index> clusters, std::span<const Index> counts);

  /// Notes the volume and time of the frame just added.
  void add_measures(Index step, double volume, double time);

  /// The frames so far. `info` gives the name, rules and clock.
  [[nodiscard]] Run finish(const Context& context, RunInfo info, const TrackOptions& options) const;

  /// The bytes that the run takes so far.
  [[nodiscard]] double bytes() const;

 private:
  void start_frame();
  void end_frame(Stamp stamp);

  StateSpace states_;
  std::vector<Id> types_;
  Index frames_ = 0;
  FrameWriter writer_;
  DisjointSets sets_;
  Partition partition_;
  /// A State per subunit, filled in for the roots, for this frame and the one before.
  std::vector<Id> tallies_;
  std::vector<Id> last_tallies_;
  std::vector<Id> last_states_;
  std::vector<Id> first_with_label_;

  double first_volume_ = missing;
  /// Summed as differences, so that a constant volume has exactly itself as its mean.
  double volume_excess_ = 0;
  double least_volume_ = infinity;
  double most_volume_ = 0;
  Index last_step_ = 0;
  double last_time_ = missing;
  double time_per_step_ = missing;
  bool time_uneven_ = false;
};

/// Applies what the user says about a run.
void apply_labels(const Context& context, const RunLabels& labels, RunInfo& info);

}  // namespace mmsm
