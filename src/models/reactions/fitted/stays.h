#pragma once

#include <algorithm>

#include "models/reactions/fitted/steps.h"

/// The lineages in the states of the fitted model.
namespace mmsm {

/// Calls `visitor(run, place, state, frames)` for the states that each visit may have been in. Each
/// gets a trace of all its group's windows, so that none is left without a look.
template <class Visitor>
void for_each_stay(const Lineages& lineages, const StepNetwork& network,
                   std::span<const float> fresh_windows, const Visitor& visitor) {
  Index number = 0;
  for (std::size_t run = 0; run < lineages.runs.size(); ++run) {
    for (Id place = 0; place < std::ssize(lineages.runs[run].visits); ++place, ++number) {
      const Visit& visit = lineages.runs[run].visits[place];
      const Id group = network.grouping.group_of[visit.state];
      const Id settled = network.first_states[group];
      const double frames = visit.copies * visit.frames;
      if (network.states_in(group) == 1) {
        visitor(run, place, settled, frames);
        continue;
      }
      const double trace = 1 / (network.grouping.groups[group].windows + 2);
      const double fresh =
          std::clamp((fresh_windows[number] + 1e-9) / (visit.windows() + 2e-9), trace, 1 - trace);
      visitor(run, place, settled, frames * (1 - fresh));
      visitor(run, place, settled + 1, frames * fresh);
    }
  }
}

/// Whether the frames show a lasting cluster as part of a larger one.
inline bool touches(const Counts& counts, std::span<const Sighting> sightings) {
  return std::ranges::any_of(sightings, [&](const Sighting& seen) {
    return seen.subunits % counts.states.size_of(seen.shown) != 0;
  });
}

}  // namespace mmsm
