#include "selection/state_detail.h"

#include <array>
#include <cmath>
#include <map>

namespace mmsm {
namespace {

/// Clusters that shrank, kept their size and grew.
using Fates = std::array<double, 3>;

double fitted_log_likelihood(const Fates& fates) {
  double sum = 0;
  for (const double own : fates)
    sum += own > 0 ? own * std::log(own / (fates[0] + fates[1] + fates[2])) : 0;
  return sum;
}

/// By Akaike's criterion, which estimates the gain on data that was not fitted.
bool states_foretell_fates(const Counts& counts) {
  const StateSpace& states = counts.states;
  std::vector<Fates> by_state(states.count(), Fates{});
  double changes = 0;
  for (const RunCounts& run : counts.runs) {
    for (const Transition& t : run.transitions) {
      const Id size = states.size_of(t.from);
      const int fate = states.size_of(t.to) < size ? 0 : states.size_of(t.to) == size ? 1 : 2;
      const double clusters =
          static_cast<double>(t.subunits) / size / static_cast<double>(counts.lag);
      by_state[t.from][fate] += clusters;
      changes += fate != 1 && size > 2 ? clusters : 0;
    }
  }
  std::map<State, Fates> by_makeup;
  for (Id state = 0; state < states.count(); ++state) {
    Fates& pooled = by_makeup[states.makeup(state)];
    for (std::size_t fate = 0; fate < pooled.size(); ++fate) pooled[fate] += by_state[state][fate];
  }
  double gain = 0;
  for (const Fates& own : by_state) gain += own == Fates{} ? 0 : fitted_log_likelihood(own) - 1;
  for (const auto& [makeup, own] : by_makeup)
    gain -= own == Fates{} ? 0 : fitted_log_likelihood(own) - 1;
  return gain > std::max(10.0, 0.002 * changes);
}

}  // namespace

double unforeseen_share(const Counts& counts) {
  const StateSpace& states = counts.states;
  struct Sightings {
    double events = 0;
    Index runs = 0;
  };
  std::map<std::pair<std::vector<Id>, std::vector<Id>>, Sightings> reactions;
  for (const RunCounts& run : counts.runs) {
    for (const ReactionCount& reaction : run.reactions) {
      if (reaction.reactants.size() + reaction.products.size() == 2) continue;
      Sightings& own = reactions[{reaction.reactants, reaction.products}];
      own.events += static_cast<double>(reaction.events);
      ++own.runs;
    }
  }
  double unforeseen = 0;
  double total = 0;
  for (const auto& [sides, own] : reactions) {
    // Dimers come and go far more often than anything that decides a yield.
    const double weight =
        own.events * (states.size_of(std::max(sides.first.back(), sides.second.back())) - 2);
    const bool alone =
        counts.runs.size() > 2 ? own.runs == 1 : own.events <= static_cast<double>(counts.lag);
    total += weight;
    unforeseen += alone ? weight : 0;
  }
  return total > 0 ? unforeseen / total : 0;
}

StateDetail::StateDetail(const Counts& counts)
    : informative(!counts.states.one_per_makeup() && states_foretell_fates(counts)),
      unforeseen(informative ? unforeseen_share(counts) : 0) {}

}  // namespace mmsm
