#pragma once

#include "propagate/solution.h"
#include "tpt/route.h"

namespace mmsm {

struct SampleOptions {
  /// A selector of one state.
  std::string state = "n1";
  /// NaN starts at step 0.
  double monomer_fraction = missing;
  Index steps = 1000;
  Index count = 1;
  Index every = 1;
  Index seed = 0;
};

/// Trajectories of single clusters under the clusterised matrices of a solution, which is
/// continued if need be. Columns `trajectory`, `step`, `time`, `state`, `size`.
Table sample_clusters(const Context& context, const Solution& solution, const RouteOptions& route,
                      const SampleOptions& options);

}  // namespace mmsm
