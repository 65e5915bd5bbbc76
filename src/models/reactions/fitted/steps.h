#pragma once

#include "models/reactions/fitted/growth.h"

namespace mmsm {

/// A guest and a host join into the product, which splits into them again. Without a guest, the
/// host rearranges into the product, and back. All are states.
struct Step {
  Id guest;
  Id host;
  Id product;
  /// A first guess at the share of the two's joins that give this product.
  double share = 1;
  /// Whether a lineage can take it backward. That of a size rule may lead to a state that stands
  /// for other products too.
  bool returns = true;

  [[nodiscard]] bool rearranges() const { return guest < 0; }
};

/// The states of the reaction model, and the reversible steps between them.
struct StepNetwork {
  /// With `settling`, each group that the runs show often enough has a fresh state after its
  /// settled one. Fails if there are no clusters, or too many states.
  StepNetwork(const Counts& counts, const Lineages& lineages, Grouping seen, SizeHints hints,
              bool settling);

  Grouping grouping;
  Growth growth;
  /// By rising makeup.
  StateSpace states;
  std::vector<Id> group_of_state;
  /// By group, and one more for the end.
  std::vector<Id> first_states;
  /// By rising product.
  std::vector<Step> steps;
  /// How many of each, from the first, lie close enough to the runs to enter the likelihood.
  Id fitted_states = 0;
  Id fitted_steps = 0;
  /// How many of each, from the first, the model keeps. Any further steps are cases of its size
  /// rules, which they serve to fit.
  Id own_states = 0;
  Id own_steps = 0;
  /// The own states that join larger clusters by a size rule.
  std::vector<Id> ruled_guests;

  /// The own state that stands for a size, or else for the nearest smaller one.
  [[nodiscard]] Id main_state(Id size) const;
  /// Whether a lineage's steps within a lag are followed from and through this state.
  [[nodiscard]] bool is_followed(Id state) const {
    return !growth.is_coarse() || states.size_of(state) <= 2 * growth.own_sizes;
  }
  [[nodiscard]] const Group& group(Id state) const {
    return grouping.groups[group_of_state[state]];
  }
  [[nodiscard]] Id states_in(Id group) const {
    return first_states[group + 1] - first_states[group];
  }
  [[nodiscard]] bool has_twin(Id state) const { return states_in(group_of_state[state]) > 1; }
  /// Whether no frame tells which of its states took part.
  [[nodiscard]] bool is_hidden(const Step& step) const {
    return has_twin(step.host) || has_twin(step.product);
  }
};

}  // namespace mmsm
