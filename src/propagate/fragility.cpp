#include "propagate/fragility.h"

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

Fragility measure_fragility(const Context& context, const Solution& solution) {
  const Model& model = *solution.model;
  Fragility fragility;
  std::unique_ptr<RateLaw> law = model.judge(solution.conditions)->perturbed_law();
  if (!law) return fragility;
  const std::unique_ptr<Propagator> perturbed =
      make_propagator(model, solution.conditions, {false, 2e-3}, solution.checkpoints.front(),
                      solution.steps(), std::move(law));
  for (Index step = 0; step < solution.steps();) {
    step = std::min(solution.steps(), std::max<Index>(1, 2 * step));
    const Snapshot own = solution.at(context, step);
    try {
      perturbed->advance(context, step);
    } catch (const Error& error) {
      if (error.fault() != Fault::numerical) throw;
      // Constants within their errors make the solution run away.
      return {1, fragility.from.mass.empty() ? own : fragility.from};
    }
    fragility.change = std::max(
        fragility.change, largest_size_difference(model.states(), own, perturbed->snapshot()));
    if (fragility.change > 0.03 && fragility.from.mass.empty()) fragility.from = own;
  }
  return fragility;
}

}  // namespace mmsm
