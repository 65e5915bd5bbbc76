#include "tpt/traps.h"

#include <algorithm>

namespace mmsm {

Traps::Traps(const Context& context, const Solution& solution, std::vector<Id> target) {
  const StateSpace& all = solution.model->states();
  const std::vector<double>& mass = solution.last.mass;
  const auto horizon = static_cast<double>(solution.steps());
  for (const Id monomer : all.monomers()) target.push_back(monomer);
  const std::unique_ptr<MatrixSource> matrices = solution.matrices();
  matrices->select(horizon, mass);
  escape = passage_to(context, matrices->matrix(), target);
  for (Id state = 0; state < all.count(); ++state) {
    const bool slow = escape.chance[state] < 0.5 || escape.steps[state] > 0.1 * horizon;
    if (slow && mass[state] > 1e-6) states.push_back(state);
  }
  std::ranges::stable_sort(states, std::greater(), [&](Id state) { return mass[state]; });
}

}  // namespace mmsm
