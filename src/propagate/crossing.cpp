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
  // Each round finds the move that crosses, and the next goes through it in shorter ones.
  Snapshot above = solution.at(context, from);
  Index below = found->step;
  while (below - above.step > 1) {
    Traveller traveller(*dynamics, solution.conditions, solution.accuracy, above, below);
    Walker& walker = traveller.walker();
    const Index piece = (below - above.step + 7) / 8;
    for (const Index end = below; below == end && walker.step() + 1 < end;) {
      traveller.go_to(context, std::min(end - 1, walker.step() + piece), [&](Index /*length*/) {
        if (walker.mass().sum(monomers) < fraction) below = std::min(below, walker.step());
      });
      if (below == end) above = walker.snapshot();
    }
  }
  return below;
}

}  // namespace mmsm
