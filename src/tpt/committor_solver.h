#pragma once

#include "propagate/solution.h"
#include "tpt/route.h"

namespace mmsm {

/// All that transition path theory knows at one step, by state.
struct Slice {
  Index step = 0;
  std::vector<double> mass;
  /// The chance to have come from the source more recently than from the target.
  std::vector<double> backward;
  /// The chance to reach the target before the source, by the horizon.
  std::vector<double> forward;
  /// The forward committor after a transition: that of the next step, for a discrete model before
  /// its horizon, and else this step's.
  std::vector<double> next_forward;
  /// The chance to reach neither by the horizon, from where one could. Empty once it is negligible.
  std::vector<double> undecided;
};

struct CommittorProblem {
  std::shared_ptr<const Solution> solution;
  RouteOptions options;
  Route route;
  /// The states between source and target that lead to one of them.
  StateSet live;
};

/// The committors of one kind of model. Threads may share it.
class CommittorSolver : public Interface {
 public:
  [[nodiscard]] virtual Slice at(const Context& context, Index step) const = 0;
};

/// Holds the committors at the solution's checkpoints and kept steps, and recomputes any other step
/// from those. Over a long horizon, if paths are decided soon, it holds nothing and solves in a
/// window around each step instead.
std::unique_ptr<CommittorSolver> discrete_committors(const Context& context,
                                                     CommittorProblem problem);

/// Integrates the committors along the solution's trajectory. `cluster` is its clusterised
/// generator.
std::unique_ptr<CommittorSolver> continuous_committors(const Context& context,
                                                       CommittorProblem problem,
                                                       MatrixSource& cluster);

/// The solution's matrices `plain`, clusterised.
std::unique_ptr<MatrixSource> clusterised(const MatrixSource& plain, const Solution& solution,
                                          const RouteOptions& options);

/// 1 in the set, and 0 outside.
inline std::vector<double> indicator(const StateSet& set) { return {set.begin(), set.end()}; }

}  // namespace mmsm
