#include "propagate/crossing.h"

#include <algorithm>

namespace mmsm {

std::optional<Index> first_step_below(const Context& context, const Solution& solution,
                                      double fraction) {
  // The solution noted each new lowest fraction between checkpoints, so one stretch is enough.
  const auto& lows = solution.record_lows;
  const auto found = std::find_if(lows.begin(), lows.end(),
                                  [&](const Low& low) { return low.fraction < fraction; });
  if (found == lows.end()) return std::nullopt;
  const Index from = found == lows.begin() ? 0 : std::prev(found)->step;

  const std::vector<Id> monomers = solution.model->states().monomers();
  const std::unique_ptr<Dynamics> dynamics = solution.dynamics(context);
  Walker walker(*dynamics, solution.at(context, from));
  repeat_steps(context, "propagating", found->step - from, solution.model->states().count(), [&] {
    if (walker.mass().sum(monomers) >= fraction) walker.advance();
  });
  return walker.step();
}

}  // namespace mmsm
