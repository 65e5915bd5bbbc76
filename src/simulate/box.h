#pragma once

#include "core/random.h"
#include "simulate/channels.h"

namespace mmsm {

/// How many clusters there are of each species.
using Population = std::vector<std::pair<Species, Index>>;

/// A well-mixed box of clusters, which react one event at a time (Gillespie, 1977). It keeps the
/// rates by species and not by reaction (Ramaswamy, González-Segredo and Sbalzarini, 2009), so an
/// event costs as much as there are species in the box, however large the model.
class ReactingBox {
 public:
  /// With `hold_monomers`, their numbers never change. The channels must outlive it.
  ReactingBox(const Channels& channels, const Population& start, bool hold_monomers);

  /// Of all events, per step.
  [[nodiscard]] double total_rate();
  /// Takes one of the events that the last total_rate() summed, which was above 0. Returns its
  /// products, or none if the draw fell on the rounding of that sum.
  std::span<const Species> react(Random& random);

  /// By rising species.
  [[nodiscard]] Population population() const;

 private:
  /// A species keeps its *slot* while it is absent, until another one needs it.
  std::size_t slot_of(Species species);
  void fill(std::size_t slot, Species species);
  void change(Species species, double clusters);
  [[nodiscard]] double count_of(Species species) const;
  /// The ways to pick the reactants of a channel of three or more.
  [[nodiscard]] double ways_for(const Channel& channel, std::size_t slot) const;
  [[nodiscard]] double higher_rate(std::size_t slot) const;
  /// Fills `found_` and `reactants_`, or leaves the first empty. `place` is within the slot's rate.
  void choose_reactants(std::size_t slot, double place);

  const Channels& channels_;
  bool hold_monomers_;
  std::unordered_map<Species, std::size_t> slots_;

  /// By slot. A cluster's rate is `alone`, `alike` times the others of its species, and `met`. That
  /// is the sum of the counts times its row of `pairs`, which holds half of each pair's rate.
  std::vector<Species> species_;
  std::vector<double> counts_;
  std::vector<double> alone_;
  std::vector<double> alike_;
  std::vector<double> met_;
  std::vector<std::vector<double>> pairs_;
  std::vector<std::vector<Channel>> higher_;
  bool any_higher_ = false;
  /// The rates of all the slots up to each.
  std::vector<double> sums_;
  std::size_t occupied_ = 0;

  /// A split's rate is a sum over all its pieces, so it is worked out once.
  std::unordered_map<Species, double> known_alone_;
  std::vector<Channel> found_;
  std::vector<Species> reactants_;
  std::vector<Species> products_;
};

}  // namespace mmsm
