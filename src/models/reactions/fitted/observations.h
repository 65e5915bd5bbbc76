#pragma once

#include "models/parameters.h"
#include "models/reactions/fitted/steps.h"

namespace mmsm {

/// Windows of one setting and one half of their runs, at about the same monomer concentrations.
struct Environment {
  Index setting = 0;
  bool late = false;
  /// By host group and then by guest: the concentration that the host met, over c0.
  std::vector<float> partners = {};
};

/// A window in which a lineage went from one group to another, or stayed.
struct ObservedChange {
  Id environment;
  Id from;
  Id to;
  /// For a stay of 2, 4, 8 or more windows: that of half as many. Else -1.
  Id half = -1;
};

/// The windows of the lineages that begin in own states, in the form in which the likelihood reads
/// them.
struct Observations {
  /// `settings` gives each run's. `reference` is c0.
  Observations(const Context& context, const Counts& counts, const Lineages& lineages,
               const StepNetwork& network, std::span<const Index> settings, double reference);

  /// By group: its place among the guests, or -1.
  std::vector<Id> guest_places;
  Id guests = 0;
  std::vector<Environment> environments;
  /// A cell comes after its half.
  std::vector<ObservedChange> cells;
  /// By cell: its windows outside the chains.
  std::vector<double> windows;

  /// A *chain* is a stretch of a lineage in which no frame tells a fresh state from a settled one.
  struct Link {
    Id cell;
    /// In which it begins, numbered through all the runs.
    Id visit;
  };
  std::vector<Link> links;
  struct Chain {
    /// Among the links.
    Index end;
    /// Whether its cluster comes from the run's parent, and so is older than the run.
    bool inherited;
  };
  std::vector<Chain> chains;
  Index visits = 0;
};

}  // namespace mmsm
