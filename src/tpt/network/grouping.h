#pragma once

#include <span>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// What tells pools apart, and how much each matters.
struct PoolTraits {
  /// Its share of the reactive flux, and its mass at the horizon.
  double weight;
  double committor;
  /// Both as logarithms.
  double size;
  double lifetime;
};

/// The group of each pool. The first two stay by themselves, and the others form at most `most`.
/// It merges the two that are most alike, by Ward's rule, and takes those that no `moves` link for
/// far apart, so that parallel routes stay separate. `moves` is by rows.
std::vector<Id> grouped_pools(std::vector<PoolTraits> pools, std::span<const double> moves,
                              Index most);

}  // namespace mmsm
