#pragma once

#include "tpt/network/ancestry.h"

namespace mmsm {

/// The states in a few groups, and the net reactive flux between those up to the horizon.
class PathwayNetwork {
 public:
  /// With the source and the target.
  static constexpr Index most_groups = 15;

  /// Warns if nothing reaches the target.
  PathwayNetwork(const Context& context, const Solution& solution, RouteOptions options);

  struct Numbers {
    /// `from`, `to` and `share`, the largest first.
    Table edges;
    /// `group`, `state`, `smallest`, `largest`, `committor`, `share`, `lifetime`, `mass`,
    /// `trapped`, `fed_by` and `states`.
    Table groups;
  };
  [[nodiscard]] const Numbers& numbers() const { return numbers_; }
  /// Those of the same groups and edges, in a solution of another model with the same states.
  [[nodiscard]] Numbers numbers_of(const Context& context, const Solution& solution) const;

 private:
  struct Sums;

  void name_groups(const Solution& solution, const Sums& by_pool);
  [[nodiscard]] Numbers tabulated(const Solution& solution, const Sums& sums) const;

  RouteOptions options_;
  Route route_;
  Pools pools_;
  /// By pool.
  std::vector<Id> groups_;
  /// The columns of a group that say what it is.
  Table names_;
  Table::Texts members_;
  std::vector<Id> traps_;
  std::vector<std::pair<Id, Id>> edges_;
  Numbers numbers_;
};

}  // namespace mmsm
