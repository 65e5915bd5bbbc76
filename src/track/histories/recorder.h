#pragma once

#include <cmath>
#include <span>

#include "linalg/disjoint_sets.h"
#include "track/histories/history.h"
#include "track/histories/shapes.h"
#include "track/histories/sketches.h"

namespace mmsm {

/// Turns each frame's bonds or cluster labels into states, and collects them as a run.
class Recorder {
 public:
  /// @param counts  The names of the kinds of bond, or of the numbers that describe a cluster.
  /// @param templates  Whether add_bonds() will be given hosts. The composition then joins the
  /// state.
  Recorder(Id subunits, std::vector<std::string> counts, const SubunitTypes& types,
           const TrackOptions& options, bool templates = false);

  [[nodiscard]] Id subunits() const { return partition_.subunits(); }
  [[nodiscard]] Index frames() const { return frames_; }
  [[nodiscard]] Index count_width() const { return count_width_; }

  /// The bonds are sorted, with no pair of subunits twice. A template and the subunits that it
  /// `hosts` are one cluster, and their bonds to any others are left out.
  void add_bonds(Stamp stamp, std::span<const Bond> bonds, std::span<const Id> hosts = {});

  /// `clusters` holds any label per subunit, and `counts` count_width() numbers per subunit, which
  /// must be the same throughout a cluster.
  void add_clusters(Stamp stamp, std::span<const Index> clusters, std::span<const Index> counts);

  /// Notes the volume and time of the frame just added.
  void add_measures(double volume, double area, double time);

  /// The frames so far. `info` gives the name, rules and clock.
  /// @param by_area  Whether the area stands for the volume.
  [[nodiscard]] Run finish(const Context& context, RunInfo info, const TrackOptions& options,
                           bool by_area = false) const;

  /// Whether every frame has had an area.
  [[nodiscard]] bool planar() const {
    return frames_ > 0 && std::isfinite(area_.first + area_.excess);
  }

  /// The bytes that the run takes so far.
  [[nodiscard]] double bytes() const;

 private:
  void start_frame();
  void end_frame(Stamp stamp);
  void gather_on_templates(std::span<const Id> hosts);
  void add_shapes(std::span<const Bond> bonds);

  Index count_width_;
  StateSpace states_;
  std::optional<ShapeTracker> shapes_;
  Sketcher sketcher_;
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
  std::vector<Bond> kept_bonds_;

  /// The mean and the range of a volume or an area.
  struct Extent {
    void add(double value);

    double first = missing;
    /// Summed as differences, so that a constant has exactly itself as its mean.
    double excess = 0;
    double least = infinity;
    double most = 0;
  };
  Extent volume_;
  Extent area_;
  /// Each frame's, up to the last that has one.
  std::vector<double> times_;
};

/// Applies what the user says about a run.
void apply_labels(const Context& context, const RunLabels& labels, RunInfo& info);

}  // namespace mmsm
