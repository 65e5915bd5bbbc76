#pragma once

#include <array>

#include "models/reactions/fitted/groups.h"

namespace mmsm {

/// How a cluster's bonds go with its size n: as a n + b - c sqrt(n (1 - n / N)). The last term is
/// for the bonds that are missing along the rim of a cap, which closes into a shell at n = N. For a
/// sheet or a filament, N is infinite.
class BondTrend {
 public:
  /// `shell` is a size at which the clusters may close, or 0.
  BondTrend(std::span<const Group> groups, Id shell);

  /// Whether a shell of that size explains the bonds better than none.
  [[nodiscard]] bool closes() const { return shell_ < infinity; }
  /// Gives bonds and a label to each group that lacks them.
  void fill(const Descriptors& descriptors, std::vector<Group>& groups) const;

 private:
  double shell_ = infinity;
  std::array<double, 3> coefficients_{};
  /// The largest group that has bonds, whose kinds of bond the others keep in proportion.
  Group largest_;
};

}  // namespace mmsm
