#pragma once

#include "count/alike_types.h"
#include "count/counts.h"
#include "count/lasting_clusters.h"

/// A *lineage* follows one lasting cluster through time. When two clusters join, the larger one,
/// the *host*, goes on, and the lineage of the smaller one, the *guest*, ends. When a cluster
/// splits, the larger piece goes on, and the smaller one starts a lineage.
namespace mmsm {

/// Frames of a lineage, a lag apart, in which it keeps its state and shows in the same way.
struct Visit {
  static constexpr Id ends = -1;
  static constexpr Id absorbed = -2;

  Id state = 0;
  /// The first one, counted in lags from the start of the run, and their number.
  Id start = 0;
  Id frames = 1;
  /// The lineage's next visit, or why it has none.
  Id next = ends;
  /// Where its sightings end. They begin where those of the visit before it in the list do.
  Id sightings_end = 0;
  /// How many lineages it stands for.
  double copies = 1;

  /// Those of its frames that have a next one.
  [[nodiscard]] Id windows() const { return next == ends ? frames - 1 : frames; }
};

/// Some subunits of a lasting cluster, in a cluster that the bond rule shows.
struct Sighting {
  /// Among the states of the counts.
  Id shown;
  Id subunits;

  bool operator==(const Sighting&) const = default;
};

/// A guest joins a host, or leaves it. Both are visits, in which the two are apart.
struct Meeting {
  Id guest;
  Id host;
  bool joins;
};

struct RunLineages {
  /// A lineage's visits come in their order.
  std::vector<Visit> visits;
  std::vector<Sighting> sightings;
  std::vector<Meeting> meetings;

  [[nodiscard]] std::span<const Sighting> sightings_of(Id visit) const {
    const Id begin = visit == 0 ? 0 : visits[visit - 1].sightings_end;
    return std::span(sightings).subspan(begin, visits[visit].sightings_end - begin);
  }
  /// The visits with which a lineage begins.
  [[nodiscard]] std::vector<Id> firsts() const;
};

struct Lineages {
  /// As those of the counts, with a number for each class of types. The bond counts are -1 for a
  /// cluster that no frame shows by itself.
  StateSpace states;
  /// For each run of the counts.
  std::vector<RunLineages> runs;
  /// False if they were made from counts without frames, and so have one step each, at no true
  /// time.
  bool timed = true;
};

/// Follows the runs' frames, up to `most_frames` in all. Counts of format version 1 or 2 have none.
Lineages trace_lineages(const Context& context, const Counts& counts, const TypeClasses& classes,
                        Persistence persistence,
                        Index most_frames = std::numeric_limits<Index>::max());

/// A lineage of one step for each counted reaction.
Lineages lineages_of_reactions(const Counts& counts, const TypeClasses& classes);

/// The first half of every run.
Lineages first_halves(Lineages lineages);

}  // namespace mmsm
