#pragma once

#include "count/counts.h"

namespace mmsm {

/// Two clusters join, and part again. All three are places among the network's sizes.
struct ElementaryStep {
  Id small;
  Id large;
  Id joined;
  /// Seen as a reaction of its own, in either direction.
  double events = 0;
  /// The frames of the runs, each weighted by its pairs of the two over the box's subunits at c0.
  double exposure = 0;
};

struct NetworkSize {
  Id size = 1;
  /// Its clusters, summed over all frames. 0 for a size that the network adds.
  double occupancy = 0;
  double bonds = missing;
  /// The places of the two sizes that most often form it, the smaller first.
  Id partner = 0;
  Id parent = 0;
  /// The first of its line that hardly grows, although it had the chance: a finished shell.
  bool closed = false;
};

/// The reversible steps between sizes that the runs show or make likely. Where the largest clusters
/// were still growing, it goes on past them.
struct ElementaryNetwork {
  /// `reference` is c0. Fails if the runs hold no monomer, or too many sizes or steps.
  ElementaryNetwork(const Counts& counts, double reference);

  /// Rising from the monomer.
  std::vector<NetworkSize> sizes;
  /// By rising product.
  std::vector<ElementaryStep> steps;
  /// How many of each, from the first, lie close enough to the data to enter the likelihood.
  Id fitted_sizes = 0;
  Id fitted_steps = 0;
  Id largest_seen = 1;

  /// The place of a size, or -1.
  [[nodiscard]] Id place_of(Id size) const {
    return size < std::ssize(places_) ? places_[size] : -1;
  }

 private:
  class Evidence;
  void add_size(const Evidence& evidence, Id size, Id partner);
  void choose_sizes(const Evidence& evidence, Id top);
  void choose_steps(const Evidence& evidence);

  std::vector<Id> places_;
};

}  // namespace mmsm
