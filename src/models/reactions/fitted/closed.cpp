#include "models/reactions/fitted/closed.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

/// No more of a group's sites than this may be open in the mean, or the closed form is only one of
/// many that flicker.
constexpr double most_open_sites = 1;

/// By state.
std::vector<char> closed_states(const StateSpace& states, const Grouping& grouping) {
  std::vector<char> closed(states.count(), 0);
  const double valence = grouping.valence();
  for (const Group& group : grouping.groups) {
    const Id state = states.find(group.label);
    if (group.size() > 2 && states.descriptors().bond_counts() > 0 && group.label[1] >= 0 &&
        2 * states.bonds_of(state) == valence * group.size() &&
        valence * group.size() - 2 * group.total_bonds() < most_open_sites)
      closed[state] = 1;
  }
  return closed;
}

void mark_stays(const StateSpace& states, std::span<const char> closed, RunLineages& run) {
  const auto pass_on = [&](const Visit& from, Visit& to) {
    if (closed[from.state] != 0 && closed[to.state] == 0 &&
        states.makeup(from.state) == states.makeup(to.state))
      to.state = from.state;
  };
  for (const Visit& visit : run.visits) {
    if (visit.next >= 0) pass_on(visit, run.visits[visit.next]);
  }
  for (auto visit = run.visits.rbegin(); visit != run.visits.rend(); ++visit) {
    if (visit->next >= 0) pass_on(run.visits[visit->next], *visit);
  }
}

}  // namespace

Grouping group_with_closed(Lineages& lineages, const Counts& counts) {
  Grouping grouping = group_states(lineages, counts);
  const std::vector<char> closed = closed_states(lineages.states, grouping);
  if (!lineages.timed || std::ranges::count(closed, 1) == 0) return grouping;
  for (RunLineages& run : lineages.runs) mark_stays(lineages.states, closed, run);
  return group_states(lineages, counts, closed);
}

}  // namespace mmsm
