#pragma once

#include "models/reactions/rules/size_rule.h"

namespace mmsm {

/// A reaction as a user writes it, before its labels have become states.
struct WrittenReaction {
  /// Fails with the cause. `sizes` has conditions such as "j>=2".
  WrittenReaction(std::string_view text, std::string_view sizes);

  /// The labels among the reactants and among the products, with repeats.
  std::array<std::vector<std::string>, 2> sides;
  /// If it has clusters of any size. Its states and constant are still to be set.
  std::optional<SizeRule> rule;
};

}  // namespace mmsm
