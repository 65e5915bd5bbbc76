#include "propagate/rare_reactions.h"

#include <algorithm>
#include <cmath>

#include "propagate/propagator.h"

namespace mmsm {
namespace {

/// The largest difference in the mass fraction of any size.
double largest_size_difference(const StateSpace& states, const Snapshot& first,
                               const Snapshot& second) {
  const std::vector<double> a = first.fractions();
  const std::vector<double> b = second.fractions();
  std::vector<double> by_size(states.largest_size() + 1, 0.0);
  for (Id state = 0; state < states.count(); ++state)
    by_size[states.size_of(state)] += a[state] - b[state];
  double largest = 0;
  for (const double difference : by_size) largest = std::max(largest, std::abs(difference));
  return largest;
}

}  // namespace

Coverage with_rare_reactions(const Context& context, const Solution& solution) {
  const Model& model = *solution.model;
  Coverage coverage = solution.coverage;
  coverage.rare_change = 0;
  coverage.rare_from = {};
  std::unique_ptr<RateLaw> law = model.judge(solution.conditions)->perturbed_law();
  if (!law) return coverage;
  const std::unique_ptr<Propagator> perturbed =
      make_propagator(model, solution.conditions, {false, 2e-3}, solution.checkpoints.front(),
                      solution.steps(), std::move(law));
  for (Index step = 0; step < solution.steps();) {
    step = std::min(solution.steps(), std::max<Index>(1, 2 * step));
    const Snapshot snapshot = solution.at(context, step);
    try {
      perturbed->advance(context, step);
    } catch (const Error& error) {
      if (error.fault() != Fault::numerical) throw;
      // Constants within their errors make the solution run away.
      coverage.rare_change = 1;
      if (coverage.rare_from.mass.empty()) coverage.rare_from = snapshot;
      break;
    }
    coverage.rare_change =
        std::max(coverage.rare_change,
                 largest_size_difference(model.states(), snapshot, perturbed->snapshot()));
    if (coverage.rare_change > 0.03 && coverage.rare_from.mass.empty())
      coverage.rare_from = snapshot;
  }
  return coverage;
}

}  // namespace mmsm
