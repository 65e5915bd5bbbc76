#include "propagate/adjoint/backward.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "propagate/adjoint/linear_equation.h"
#include "propagate/replay.h"

namespace mmsm {
namespace {

/// By step, then by state.
using BackwardValues = std::vector<std::vector<double>>;

/// f(n) = P(n) f(n + 1).
BackwardValues step_back(const Context& context, const Solution& solution, StepMatrices& matrices,
                         std::span<const double> reward, std::span<const Index> steps) {
  std::set<Index> stops(steps.begin(), steps.end());
  for (const Snapshot& checkpoint : solution.checkpoints) {
    if (checkpoint.step > steps.front()) stops.insert(checkpoint.step);
  }
  StateVector value(reward);
  StateVector earlier(reward);
  BackwardValues values;
  Index reached = solution.steps();
  for (auto stop = stops.rbegin(); stop != stops.rend(); reached = *stop++) {
    const Context part =
        context.part_of(solution.steps() - reached, reached - *stop, solution.steps());
    replay_backwards(part, matrices, solution.at(part.part(0, 0), *stop), reached,
                     [&](double fraction) {
                       matrices.select_fraction(fraction);
                       matrices.backward(value, earlier);
                       value.swap(earlier);
                     });
    if (std::binary_search(steps.begin(), steps.end(), *stop)) values.push_back(value.by_state());
  }
  std::reverse(values.begin(), values.end());
  return values;
}

/// -f' = Q f.
BackwardValues integrate_back(const Context& context, const Solution& solution,
                              MatrixSource& generator, std::span<const double> reward,
                              std::span<const Index> steps) {
  const std::unique_ptr<RateLaw> law = solution.model->rate_law(solution.conditions);
  LinearEquation equation{solution.steps(), steps.front(),
                          [&](double time, auto mass) -> const SparseMatrix& {
                            generator.select(time, mass);
                            return generator.matrix();
                          }};
  equation.elimination_order = law->elimination_order();
  BackwardValues values(steps.size(), {reward.begin(), reward.end()});
  const DenseSolution trajectory =
      integrate_along(context, "backward equation", solution, equation, values.front());
  const auto [low, high] = std::minmax_element(reward.begin(), reward.end());
  for (std::size_t k = 0; k < steps.size(); ++k) {
    trajectory.at(static_cast<double>(steps[k]), values[k]);
    for (double& value : values[k]) value = std::clamp(value, *low, *high);
  }
  return values;
}

}  // namespace

void check_reward(const StateSpace& states, std::span<const double> reward) {
  if (std::ssize(reward) != states.count()) {
    fail(Fault::bad_argument, "the reward has {} values, but the model has {} states",
         reward.size(), states.count());
  }
  for (Id state = 0; state < states.count(); ++state) {
    if (!std::isfinite(reward[state])) {
      fail(Fault::bad_argument, "the reward of {} is {}", states.label(state), reward[state]);
    }
  }
}

Table backward_table(const Context& context, const Solution& solution,
                     std::span<const double> reward, std::span<const Index> steps) {
  const StateSpace& states = solution.model->states();
  check_reward(states, reward);
  context.require_memory(160.0 * static_cast<double>(steps.size()) * states.count(),
                         "the table (ask for fewer steps)");
  const std::unique_ptr<MatrixSource> matrices = solution.matrices();
  BackwardValues values = matrices->steps() != nullptr
                              ? step_back(context, solution, *matrices->steps(), reward, steps)
                              : integrate_back(context, solution, *matrices, reward, steps);
  Table table;
  for (std::size_t k = 0; k < steps.size(); ++k) {
    Table rows;
    rows.add_column("step", Table::Integers(states.count(), steps[k]));
    rows.add_columns(states.table());
    rows.add_column("value", std::move(values[k]));
    table.add_rows(rows);
  }
  return table;
}

}  // namespace mmsm
