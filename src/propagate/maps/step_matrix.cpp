#include "propagate/maps/step_matrix.h"

#include <algorithm>

#include "core/parallel.h"
#include "propagate/adjoint/linear_equation.h"

namespace mmsm {
namespace {

constexpr Id rows_per_task = 64;
/// Far below the tolerance. Without it every row would be full.
constexpr double least_chance = 1e-15;

SparseMatrix integrated_matrix(const Context& context, const Solution& solution, Index step) {
  const Id size = solution.model->states().count();
  const std::unique_ptr<RateLaw> law = solution.model->rate_law(solution.conditions);
  const std::span<const Id> order = law->elimination_order();
  context.require_memory(64.0 * size * size, "the matrix of a step");
  std::vector<std::vector<Triplet>> parts((size + rows_per_task - 1) / rows_per_task);
  parallel_for(context, "matrix", std::ssize(parts), [&](Index part, const Context& inner) {
    const std::unique_ptr<MatrixSource> generator = solution.matrices();
    const LinearEquation equation{step, step + 1,
                                  [&](double time, auto mass) -> const SparseMatrix& {
                                    generator->select(time, mass);
                                    return generator->matrix();
                                  },
                                  OdeSystem::Unknown::conserved_mass, order};
    const Id first = static_cast<Id>(part) * rows_per_task;
    for (Id from = first; from < std::min(size, first + rows_per_task); ++from) {
      std::vector<double> row(size, 0.0);
      row[from] = 1;
      integrate_along(inner.part(0, 0), "matrix", solution, equation, row)
          .at(static_cast<double>(step + 1), row);
      for (Id to = 0; to < size; ++to) {
        if (row[to] > least_chance) parts[part].push_back({from, to, row[to]});
      }
    }
  });
  std::vector<Triplet> entries;
  for (const std::vector<Triplet>& part : parts)
    entries.insert(entries.end(), part.begin(), part.end());
  return {size, entries};
}

}  // namespace

SparseMatrix step_matrix(const Context& context, const Solution& solution, Index step) {
  const Snapshot now = solution.at(context, step);
  if (solution.model->discrete()) {
    const std::unique_ptr<MatrixSource> matrices = solution.matrices();
    matrices->select(static_cast<double>(step), now.mass);
    return matrices->matrix();
  }
  if (step < solution.steps()) return integrated_matrix(context, solution, step);
  return integrated_matrix(context, extend(context.quiet(), solution, {step + 1, {}, 1}), step);
}

}  // namespace mmsm
