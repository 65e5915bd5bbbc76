#pragma once

#include "models/sampling.h"

namespace mmsm {

/// Where a size rule gave a reaction.
struct RulePoint {
  /// Among the model's rules. -1 for a reaction that stands by itself.
  Id rule = -1;
  Id i = 0;
  Id j = 0;
  /// How many sizes of the smaller piece a split stands for.
  double weight = 1;
  /// What the host gains, if that leaves it in its own size class. Else 0.
  Id drift = 0;
};

/// A reaction with its constant. Concentrations are in units of c0, which keeps the constants of
/// high orders within the range of a double.
struct Reaction {
  /// States in increasing order, with repeats.
  std::vector<Id> reactants;
  std::vector<Id> products;
  /// Separate ones, so that the constant is off by 1 / sqrt(events) of itself.
  double events = 0;
  /// The windows with an event that a constant of 1 would have given.
  double exposure = 0;
  /// The subunits that go from state to state in one event, on average.
  std::vector<Triplet> flows;
  /// The sliding windows that saw each event.
  double overlap = 1;
  /// Of the logarithm of the constant, by each term of the model's parameters.
  std::vector<double> slopes = {};
  RulePoint point = {};
  /// Where a product lies between two pivots, `products` has the nearer, and these are the subunits
  /// that each state gains in one event. Else it is empty.
  std::vector<std::pair<Id, double>> changes = {};

  void set_windows(double windows, Index lag) {
    overlap = overlap_of(windows, lag);
    events = windows / overlap;
  }
  [[nodiscard]] double windows() const { return events * overlap; }
  [[nodiscard]] double constant() const { return windows() / exposure; }
  void set_constant(double value) { exposure = windows() / value; }
  /// The logarithm of what the constant is multiplied by at a setting with these relative terms.
  [[nodiscard]] double log_factor(std::span<const double> terms) const;
  /// Such as "n1_0 + n11_25 -> n12_30".
  [[nodiscard]] std::string text(const StateSpace& states) const;
};

/// Such as "2 n1_0 + n5_7".
std::string side_text(const StateSpace& states, std::span<const Id> side);

/// The subunits that each state gains in one event, where that is not 0.
std::vector<std::pair<Id, double>> net_changes(const StateSpace& states, const Reaction& reaction);

/// Where the subunits go between clusters of these sizes, as places in the two lists. Both are in
/// increasing order, and the largest clusters keep as many of their own as they can.
std::vector<Triplet> flows_between(std::span<const Index> reactants,
                                   std::span<const Index> products);

/// The reactions of all runs, with each run's part in them, so that any weighting of the runs is
/// cheap.
class ReactionLedger {
 public:
  /// `reference` is c0. The counts must outlive it.
  ReactionLedger(const Context& context, const Counts& counts, double reference);

  /// Sorted by reactants and then products. Those with fewer than `prune` events are left out.
  [[nodiscard]] std::vector<Reaction> pooled(RunWeights weights, Index prune) const;
  struct Tally {
    double windows = 0;
    double exposure = 0;
  };
  /// Under `weights`, for each reaction that pooled(kept_by, prune) gives.
  [[nodiscard]] std::vector<Tally> tallies(RunWeights weights, Index prune,
                                           RunWeights kept_by = {}) const;

 private:
  /// A run and its count of the reaction.
  using Sighting = std::pair<Index, const ReactionCount*>;

  struct Entry {
    Index reactant_set;
    std::vector<Sighting> sightings;
  };

  [[nodiscard]] std::vector<double> pooled_exposures(RunWeights weights) const;
  [[nodiscard]] bool kept(double windows, Index prune) const;
  [[nodiscard]] static double windows_of(const Entry& entry, RunWeights weights);

  Index lag_;
  std::vector<Entry> entries_;
  /// By run, then by set of reactants.
  std::vector<std::vector<double>> exposures_;
};

}  // namespace mmsm
