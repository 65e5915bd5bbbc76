#include "propagate/crossing.h"

#include <algorithm>

#include "propagate/mass_reader.h"

namespace mmsm {

std::optional<Index> first_step_below(const Context& context, const Solution& solution,
                                      double fraction) {
  if (!(solution.lowest_fraction < fraction)) return std::nullopt;
  const auto after =
      std::partition_point(solution.checkpoints.begin(), solution.checkpoints.end(),
                           [&](const Checkpoint& one) { return one.lowest_fraction >= fraction; });
  if (after == solution.checkpoints.begin()) return 0;

  const Selection monomers{"", solution.model->states().monomers()};
  MassReader reader(solution);
  const Context inner = context.part(0, 0);
  const auto below = [&](Index step) { return monomers.sum(reader.at(inner, step)) < fraction; };
  for (Index step = std::prev(after)->step; step < solution.steps();) {
    // One exact step, or as many as the integrator took at once.
    Index next = step + 1;
    const Segment* const segment = solution.trajectory.latest(static_cast<double>(step));
    if (segment != nullptr && segment->last > step) {
      const std::vector<double>& times = segment->output.times();
      const double node =
          *std::lower_bound(times.begin(), times.end(), segment->clock(static_cast<double>(next)));
      next = std::min(segment->last, segment->first + static_cast<Index>(node));
    }
    if (const std::optional<Index> found = first_step_where(step, next, below)) return found;
    step = next;
  }
  return std::nullopt;
}

}  // namespace mmsm
