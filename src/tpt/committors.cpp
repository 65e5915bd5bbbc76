#include "tpt/committors.h"

namespace mmsm {

std::unique_ptr<MatrixSource> clusterised(const MatrixSource& plain, const Solution& solution,
                                          const RouteOptions& options) {
  // Checkpoints lie closest where the solution changes most, which is where clusters grow.
  std::vector<double> typical = solution.last.mass;
  for (const Snapshot& checkpoint : solution.checkpoints) {
    for (std::size_t i = 0; i < typical.size(); ++i) typical[i] += checkpoint.mass[i];
  }
  for (double& mass : typical) mass /= static_cast<double>(solution.checkpoints.size() + 1);
  return plain.redirected(clusteriser(solution.model->states(), options), typical);
}

Committors::Committors(const Context& context, std::shared_ptr<const Solution> solution,
                       RouteOptions options)
    : problem_{std::move(solution), std::move(options), {}, {}} {
  problem_.route = make_route(states(), problem_.options, problem_.solution->last.mass);
  const std::unique_ptr<MatrixSource> cluster = cluster_matrices();
  const SparseMatrix graph = cluster->graph();
  problem_.live = check_route(context, states(), route(), graph);
  connected_ = reaches_target(route(), graph);
  solver_ = cluster->steps() != nullptr ? discrete_committors(context, problem_)
                                        : continuous_committors(context, problem_, *cluster);
}

std::unique_ptr<MatrixSource> Committors::cluster_matrices() const {
  return clusterised(*solution().matrices(), solution(), options());
}

Slice Committors::at(const Context& context, Index step) const {
  require_between(step, 0, solution().steps(), "the step");
  return solver_->at(context, step);
}

}  // namespace mmsm
