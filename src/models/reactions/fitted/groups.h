#pragma once

#include "count/lineages.h"

namespace mmsm {

/// States of one makeup that the model does not tell apart by their bonds.
struct Group {
  /// Its commonest state, and that state's size and composition.
  State label;
  State makeup;
  /// The mean of each bond count. Empty if no frame shows them.
  std::vector<double> bonds = {};
  /// The windows that begin in it, and how often a lineage came to it. Both are 0 for a makeup that
  /// no run holds.
  double windows = 0;
  double entries = 0;
  /// Whether it holds a closed state alone, as `closed.h` defines that.
  bool closed = false;

  [[nodiscard]] Id size() const { return makeup.front(); }
  [[nodiscard]] double total_bonds() const;
};

struct Grouping {
  std::vector<Group> groups;
  /// By state of the lineages. -1 for one that none of them visits.
  std::vector<Id> group_of;

  /// The most bonds that a subunit can have, as far as the groups show, and at least 2.
  [[nodiscard]] double valence() const;
  /// By makeup and then by label, as states are.
  void sort();
};

/// States that flicker into each other form one group, and a rare state joins its nearest common
/// one. Counts that were pooled by size still give each size its mean bonds. No state joins one
/// that is `closed`.
Grouping group_states(const Lineages& lineages, const Counts& counts,
                      std::span<const char> closed = {});

}  // namespace mmsm
