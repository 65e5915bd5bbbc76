#pragma once

#include "track/histories/census.h"

namespace mmsm {

/// How often one transition was seen in the frames that hold `monomers` monomers.
struct Transition {
  Id monomers;
  Id from;
  Id to;
  /// Subunits that made it.
  Index subunits;
  /// Pairs of clusters that made it.
  Index events;
};

/// Subunits that went from one state to another.
struct Flow {
  Id from;
  Id to;
  Index subunits;
};

/// A connected group of clusters that turned into another within a lag.
struct ReactionCount {
  /// States in increasing order, with repeats.
  std::vector<Id> reactants;
  std::vector<Id> products;
  Index events = 0;
  /// Summed over the events, and sorted.
  std::vector<Flow> flows;
};

/// All that estimators, bootstraps and validation need of a run, so that none rereads a frame.
struct RunCounts {
  RunInfo info;
  /// Sorted.
  std::vector<Transition> transitions;
  std::vector<ReactionCount> reactions;
  Census census;
  /// The last frame's place in its file, for continuing the run.
  Index last_number = 0;
  /// Only in bridged counts. The frames as the user's rule shows them, and for the clusters that it
  /// shows in pieces or with fewer bonds, their subunits by the two states, summed over the frames.
  Census unbridged = {};
  std::vector<Flow> appearances = {};
  /// The run itself, for models that follow its clusters, and the number of each of its states in
  /// the counts. Files of format version 1 or 2 lack both.
  std::shared_ptr<const Run> frames = nullptr;
  std::vector<Id> frame_states = {};

  [[nodiscard]] const Census& shown() const { return unbridged.frames() > 0 ? unbridged : census; }

  /// Calls `visit(frame)` for each frame that starts a window of `lag` frames.
  template <class Visit>
  void for_each_window(Index lag, Visit&& visit) const {
    for (Index segment = 0; segment < std::ssize(info.segments); ++segment) {
      for (Index frame = info.segments[segment]; frame < info.segment_end(segment) - lag; ++frame) {
        visit(frame);
      }
    }
  }
};

struct Counts {
  Index lag = 1;
  /// The time of one lag: in the runs' unit if they state a frame time, else in file frames.
  double lag_time = 1;
  StateSpace states;
  std::vector<RunCounts> runs;
  /// In frames. 0 for none.
  Index bridge = 0;
  /// By size, the mean bonds that pooling by size took out of the states. Otherwise empty.
  std::vector<double> pooled_bonds = {};

  /// Of all types. NaN if they are not known.
  [[nodiscard]] double bonds_of(Id state) const;
  [[nodiscard]] bool has_volumes() const;
  [[nodiscard]] bool has_frames() const;
  /// Null for each run that lacks its frames.
  [[nodiscard]] History history() const;
  /// Without volumes, each run's is such that its total concentration is 1.
  [[nodiscard]] double volume(const RunCounts& run) const;
  [[nodiscard]] double concentration(const RunCounts& run) const {
    return run.info.subunits / volume(run);
  }
  [[nodiscard]] double highest_concentration() const;
  [[nodiscard]] Id monomers_in(const RunCounts& run, Index frame) const;
  /// Adds the mass fractions of one of a run's frames, times `weight`, to those by state.
  void add_mass(const RunCounts& run, std::span<const Census::Entry> frame, double weight,
                std::span<double> mass) const;
  /// A frame's mass fractions, by state.
  [[nodiscard]] std::vector<double> mass_in(const RunCounts& run, Index frame) const;
  [[nodiscard]] Index windows() const;
  /// The size of the largest cluster in any frame.
  [[nodiscard]] Id largest_seen() const;
  /// Each state's share of the mass, over all frames.
  [[nodiscard]] std::vector<double> mean_mass() const;
  [[nodiscard]] std::vector<const RunInfo*> infos() const;
};

/// A binned model needs only the transitions, which take half the time.
enum class Tallied { all, transitions };

/// Counts transitions and reactions between frames `lag` apart, with a sliding window.
Counts count(const Context& context, const History& history, Index lag,
             Tallied tallied = Tallied::all);

/// The runs of both, which must have the same lag. Copies count once.
Counts merge(const Context& context, const Counts& first, const Counts& second);
/// The same, but it keeps copies.
Counts concatenate(const Context& context, const Counts& first, const Counts& second);

/// One row per run, monomer number and transition.
Table transition_table(const Counts& counts);

/// Sorts flows, and adds up those between the same states.
void combine_flows(std::vector<Flow>& flows);

}  // namespace mmsm
