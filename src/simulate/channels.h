#pragma once

#include <unordered_map>

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// The kind of a cluster in a box: an own state of the model, or after those, an exact size.
using Species = Id;

/// One way for some clusters to react.
struct Channel {
  /// Per step, and per way to pick its reactants in their order.
  double rate;
  /// One of these is null.
  const Reaction* reaction;
  const SizeRule* rule = nullptr;
  Id i = 0;
  Id j = 0;
  /// A split may stand for this many, at one rate, with i rising and j falling by one.
  Id span = 1;
};

/// A model's reactions between single clusters, in a box. Threads can share it.
class Channels {
 public:
  /// `box` is the number of subunits that it would hold at c0. The model must outlive it.
  Channels(const MassActionModel& model, const Setting& setting, double box);

  [[nodiscard]] Id size_of(Species species) const {
    return species < own_ ? states_.size_of(species) : species - own_ + states_.classes().first;
  }
  /// -1 if the model has none of this size.
  [[nodiscard]] Species of_size(Index size) const;

  /// Each appends to `found`. The last are those of three or more reactants, with this one as the
  /// largest or as the host.
  void of_one(Species species, std::vector<Channel>& found) const;
  void of_two(Species first, Species second, std::vector<Channel>& found) const;
  void of_more(Species species, std::vector<Channel>& found) const;

  /// Its products. A span must have been narrowed to one.
  void products_of(const Channel& channel, std::vector<Species>& products) const;

 private:
  void add_change(std::size_t rule, Species host, std::vector<Channel>& found) const;
  void add_splits(std::size_t rule, Id size, std::vector<Channel>& found) const;
  void add(Channel channel, std::vector<Channel>& found) const;

  const StateSpace& states_;
  std::span<const SizeRule> rules_;
  Id own_;
  std::vector<Id> made_;
  /// By rule: what its constant is multiplied by in this box.
  std::vector<double> scales_;
  /// By own state, and for pairs by both.
  std::vector<std::vector<Channel>> singles_;
  std::unordered_map<Index, std::vector<Channel>> pairs_;
  std::vector<std::vector<Channel>> higher_;
  /// The rules by their number of reactants: one, two, and more.
  std::array<std::vector<std::size_t>, 3> rules_by_order_;
};

}  // namespace mmsm
