#pragma once

#include "tpt/route.h"

namespace mmsm {

struct DirectOptions {
  /// NaN takes every frame.
  double monomer_fraction = missing;
  /// How far from it a frame's fraction may be.
  double window = 0.05;
  Index batches = 6;
  /// c0. NaN takes the highest among the runs.
  double concentration = missing;
};

/// The committor by size, counted from the trajectories with no model: of the clusters that reach
/// a size, the share that go on to the target before the source.
Table direct_committor(const Context& context, const History& history, const RouteOptions& route,
                       const DirectOptions& options);
/// The same for counts that hold their frames, and are neither bridged nor pooled.
Table direct_committor(const Context& context, const std::shared_ptr<const Counts>& counts,
                       const RouteOptions& route, const DirectOptions& options);

}  // namespace mmsm
