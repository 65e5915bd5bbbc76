#pragma once

#include "tpt/committor_solver.h"

namespace mmsm {

/// The time-dependent committors of a solution.
class Committors {
 public:
  Committors(const Context& context, std::shared_ptr<const Solution> solution,
             RouteOptions options);

  [[nodiscard]] const Solution& solution() const { return *problem_.solution; }
  [[nodiscard]] const StateSpace& states() const { return solution().model->states(); }
  [[nodiscard]] const Route& route() const { return problem_.route; }
  [[nodiscard]] const RouteOptions& options() const { return problem_.options; }
  /// Whether any path leads from the source to the target.
  [[nodiscard]] bool connected() const { return connected_; }

  [[nodiscard]] Slice at(const Context& context, Index step) const;

  [[nodiscard]] std::unique_ptr<MatrixSource> cluster_matrices() const;

 private:
  CommittorProblem problem_;
  bool connected_ = false;
  std::shared_ptr<const CommittorSolver> solver_;
};

}  // namespace mmsm
