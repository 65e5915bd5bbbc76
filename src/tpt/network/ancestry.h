#pragma once

#include "propagate/solution.h"
#include "tpt/route.h"

/// Each cluster that reaches the target by the horizon is traced back through time, at each join
/// into the larger partner. It is *reactive* if that leads to the source, and not to the target.
namespace mmsm {

/// The states in a few hundred *pools*, so that tracing costs little in any model. Pool 0 is the
/// source, and 1 the target. A state that matters at its size has a pool to itself.
struct Pools {
  Pools(const Context& context, const Solution& solution, const Route& route);

  static constexpr Id source = 0;
  static constexpr Id target = 1;

  /// By state.
  std::vector<Id> of;
  Id count = 2;
  /// By state: the mass that has entered it.
  std::vector<double> inflow;
};

/// Sums over the time up to the horizon, by pool, in clusters.
struct Ancestry {
  Ancestry(const Context& context, const Solution& solution, const RouteOptions& options,
           const Pools& pools);

  /// Both by rows: the steps from pool to pool on reactive paths, and all such steps.
  std::vector<double> reactive;
  std::vector<double> moves;
  /// The steps of time that clusters spend there.
  std::vector<double> stay;
  /// The forward committor, as the reactive paths met it.
  std::vector<double> committor;
};

}  // namespace mmsm
