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
  /// The forward committor of the next step. At the horizon, this step's.
  std::vector<double> next_forward;
  /// The chance to reach neither by the horizon, from where one could. Empty once it is negligible.
  std::vector<double> undecided;
};

/// The time-dependent committors of a solution. It holds them at the solution's checkpoints and
/// kept steps, and recomputes any other step from those. Over a long horizon, if paths are decided
/// soon, it holds nothing and solves in a window around each step instead.
class Committors {
 public:
  Committors(const Context& context, std::shared_ptr<const Solution> solution,
             RouteOptions options);

  [[nodiscard]] const Solution& solution() const { return *solution_; }
  [[nodiscard]] const StateSpace& states() const { return solution_->model->states(); }
  [[nodiscard]] const Route& route() const { return route_; }
  [[nodiscard]] const RouteOptions& options() const { return options_; }

  [[nodiscard]] Slice at(const Context& context, Index step) const;

  /// The clusterised matrices of the solution.
  [[nodiscard]] std::unique_ptr<Dynamics> cluster_dynamics(const Context& context) const;

 private:
  void solve_throughout(const Context& context, Dynamics& plain, Dynamics& cluster);
  /// Nothing if a window of `widest` steps on each side does not reach the tolerance.
  [[nodiscard]] std::optional<Slice> in_window(const Context& context, Index step,
                                               Index widest) const;

  std::shared_ptr<const Solution> solution_;
  RouteOptions options_;
  Route route_;
  /// The slice at the horizon, without its mass and backward committor.
  Slice ending_;
  std::vector<Slice> marks_;
};

}  // namespace mmsm
