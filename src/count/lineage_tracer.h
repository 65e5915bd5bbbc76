#pragma once

#include "count/lineages.h"

namespace mmsm {

/// Strings the lasting clusters of one run's frames into lineages.
class LineageTracer {
 public:
  /// All three must outlive it, and the run must have its frames.
  LineageTracer(const Counts& counts, const RunCounts& run, const TypeClasses& classes);

  /// Frames come a lag apart, except that no lineage leads to one that is the `first` after a gap.
  void add(const LastingClusters::Frame& frame, bool first);
  /// The lineages, and the states that they refer to.
  std::pair<StateSpace, RunLineages> finish() &&;

 private:
  /// Subunits that share a cluster in both frames. The clusters are given by their roots.
  struct Overlap {
    Id before;
    Id after;
    Id subunits;
    /// Orders equal numbers of subunits by their composition, as hosts are.
    double rank = 0;
  };

  void find_types();
  /// Fills `states_now_` and `pieces_`.
  void describe(const LastingClusters::Frame& frame);
  [[nodiscard]] std::vector<Overlap> changed_overlaps(std::span<const Id> roots) const;
  /// Sets `parents_` for the clusters in these overlaps.
  void pair_up(std::vector<Overlap>& overlaps, std::span<const Id> roots);
  void add_meetings(std::span<const Overlap> overlaps, std::span<const Id> visits);
  void fill_unknown_bonds();

  const Counts& counts_;
  const RunCounts& run_;
  const TypeClasses& classes_;
  StateSpace states_;
  /// By state of the run's frames: its number here, or -1.
  std::vector<Id> numbers_;
  /// By subunit, the class of its type.
  std::vector<Id> types_;
  RunLineages lineages_;

  /// By subunit, in the frame before: its root; and for a root, its visit.
  std::vector<Id> roots_;
  std::vector<Id> visits_;
  /// By root of this frame: its size, its state, and the root that it continues or -1.
  std::vector<Id> sizes_;
  std::vector<Id> states_now_;
  std::vector<Id> parents_;
  /// The sightings of the clusters that the frame does not show by themselves, by rising root.
  std::vector<std::pair<Id, Sighting>> pieces_;
};

}  // namespace mmsm
