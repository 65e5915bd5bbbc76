#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/named_values.h"
#include "core/parentage.h"
#include "core/states.h"
#include "core/units.h"
#include "io/stored/encoding.h"

namespace mmsm {

/// The clusters of one frame. A cluster's root is its lowest subunit.
struct Partition {
  /// For a root, -1 - its cluster's state. For any other subunit, its root.
  std::vector<Id> codes;

  [[nodiscard]] Id subunits() const { return static_cast<Id>(codes.size()); }
  [[nodiscard]] bool is_root(Id subunit) const { return codes[subunit] < 0; }
  [[nodiscard]] Id root(Id subunit) const { return is_root(subunit) ? subunit : codes[subunit]; }
  [[nodiscard]] Id state(Id root) const { return -1 - codes[root]; }
};

/// What a run's step numbers count.
enum class Clock : std::int32_t { none = 0, simulation_steps = 1, table_frames = 2 };

/// One cluster, for a picture.
struct Sketch {
  Id size = 0;
  /// How often the run showed its state.
  Index sightings = 0;
  /// As graph_text() writes it.
  std::string graph = {};
};

/// All about a run but its clusters.
struct RunInfo {
  std::string name;
  std::string group;
  /// The rules as text; empty if the clusters were given.
  std::string rules;
  /// What was taken for a subunit, in words; empty if the subunits were given.
  std::string subunits_are;
  Id subunits = 0;
  Index frames = 0;
  /// The mean over the frames.
  double volume = missing;
  /// The time between kept frames.
  double frame_time = missing;
  /// File frames per kept frame.
  Index stride = 1;
  Clock clock = Clock::none;
  /// Steps between kept frames; 0 without a clock.
  Index spacing = 0;
  /// The first frame of each evenly spaced stretch, starting with 0.
  std::vector<Index> segments{0};
  /// The conditions that rates may depend on, such as a temperature.
  NamedValues parameters;
  Parentage parent;
  /// Of the volume and the time, if the file's format states them.
  FileUnits units;
  /// Whether the volume is an area.
  bool flat = false;
  /// Null if the run came without bonds.
  std::shared_ptr<const std::vector<Sketch>> sketches;

  [[nodiscard]] Index segment_end(Index segment) const {
    return segment + 1 < std::ssize(segments) ? segments[segment + 1] : frames;
  }
  [[nodiscard]] Index longest_segment() const;
};

struct Run {
  RunInfo info;
  StateSpace states;
  /// Each frame as its changes from the one before, so it takes a few bytes, not one per subunit.
  std::string changes;
  /// What it was tracked from and how, so that a rerun can tell that it is up to date.
  std::string origin = {};
};

/// Runs are shared between histories, and never change.
using History = std::vector<std::shared_ptr<const Run>>;

/// A frame's position in its file, and its step.
struct Stamp {
  Index number = 0;
  Index step = 0;
};

/// Appends frames to a run's `changes`.
class FrameWriter {
 public:
  void add(Stamp stamp, const Partition& partition);
  [[nodiscard]] const std::string& changes() const { return encoder_.bytes(); }

 private:
  Encoder encoder_;
  Stamp stamp_;
  std::vector<Id> codes_;
};

/// A subunit's code in a frame and in the one before. All are -1 before the first frame.
struct Change {
  Id subunit;
  Id old_code;
  Id code;
};

/// Walks through the frames of a run.
class FrameCursor {
 public:
  explicit FrameCursor(const Run& run);

  /// Moves forward to a frame; it cannot go back.
  void seek(Index frame);
  [[nodiscard]] const Partition& partition() const { return partition_; }
  /// Those of the present frame alone.
  [[nodiscard]] std::span<const Change> changes() const { return changes_; }
  [[nodiscard]] Stamp stamp() const { return stamp_; }
  [[nodiscard]] bool done() const { return decoder_.done(); }

 private:
  Decoder decoder_;
  Index frame_ = -1;
  Stamp stamp_;
  Partition partition_;
  std::vector<Change> changes_;
};

/// The states of all runs as one space.
UnitedStates united_states(const History& history);

std::vector<const RunInfo*> infos_of(const History& history);

/// One row per subunit.
Table frame_table(const Run& run, Index frame);

/// One row per run.
Table run_table(const std::vector<const RunInfo*>& runs);

}  // namespace mmsm
