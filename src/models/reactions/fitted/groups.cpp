#include "models/reactions/fitted/groups.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/moments.h"

namespace mmsm {
namespace {

/// States flicker if their proportions relax within this many lags.
constexpr double flicker_lags = 8;
/// A group that is not its makeup's commonest needs this many windows and entries, and only this
/// many such groups are kept.
constexpr double fewest_windows = 50;
constexpr double fewest_entries = 3;
constexpr std::size_t most_further_groups = 40;

struct StateTallies {
  explicit StateTallies(const Lineages& lineages)
      : windows(lineages.states.count(), 0.0), entries(windows), visited(windows.size(), 0) {
    std::map<State, Id> numbers;
    for (Id state = 0; state < lineages.states.count(); ++state) {
      const auto entry = numbers.try_emplace(lineages.states.makeup(state), numbers.size()).first;
      makeups.push_back(entry->second);
    }
    for (const RunLineages& run : lineages.runs) {
      for (const Visit& visit : run.visits) {
        visited[visit.state] = 1;
        windows[visit.state] += visit.copies * visit.windows();
        if (visit.next < 0 || run.visits[visit.next].state == visit.state) continue;
        const Id next = run.visits[visit.next].state;
        (makeups[next] == makeups[visit.state] ? exchanges[std::minmax(visit.state, next)]
                                               : entries[next]) += visit.copies;
      }
    }
  }

  std::vector<Id> makeups;
  std::vector<double> windows;
  /// From other makeups.
  std::vector<double> entries;
  std::vector<char> visited;
  /// Between two states of one makeup, either way.
  std::map<std::pair<Id, Id>, double> exchanges;
};

/// Joins the sets that exchange fastest, for as long as that is flicker. A set's root gets the sums
/// of its members' tallies.
void join_flickering(StateTallies& tallies, DisjointSets& sets) {
  using Exchanges = std::map<std::pair<Id, Id>, double>;
  std::map<Id, Exchanges> by_makeup;
  for (const auto& exchange : tallies.exchanges)
    by_makeup[tallies.makeups[exchange.first.first]].insert(exchange);
  const auto speed = [&](const auto& exchange) {
    return exchange.second / 2 *
           (1 / (tallies.windows[exchange.first.first] + 1) +
            1 / (tallies.windows[exchange.first.second] + 1));
  };
  for (auto& [makeup, exchanges] : by_makeup) {
    while (!exchanges.empty()) {
      const auto fastest = std::ranges::max_element(exchanges, {}, speed);
      if (speed(*fastest) * flicker_lags < 1) break;
      const auto [kept, gone] = fastest->first;
      sets.join(kept, gone);
      tallies.windows[kept] += tallies.windows[gone];
      tallies.entries[kept] += tallies.entries[gone];
      for (const auto& [pair, count] : std::exchange(exchanges, {})) {
        const std::array roots{sets.root(pair.first), sets.root(pair.second)};
        if (roots[0] != roots[1]) exchanges[std::minmax(roots[0], roots[1])] += count;
      }
    }
    for (const auto& [pair, count] : exchanges) {
      tallies.entries[pair.first] += count / 2;
      tallies.entries[pair.second] += count / 2;
    }
  }
}

bool knows_bonds(const StateSpace& states, Id state) {
  return states.descriptors().counts.empty() || states[state][1] >= 0;
}

Index bond_distance(const StateSpace& states, Id first, Id second) {
  Index distance = 0;
  for (Index place = 1; place <= states.descriptors().shown_counts(); ++place)
    distance += std::abs(Index{states[first][place]} - states[second][place]);
  return knows_bonds(states, first) ? distance : 0;
}

/// Each state's group, as the commonest state in that group.
std::vector<Id> leaders_of(const StateSpace& states, StateTallies tallies,
                           std::span<const char> closed) {
  const std::vector<double> own_windows = tallies.windows;
  DisjointSets sets;
  sets.reset(states.count());
  join_flickering(tallies, sets);

  std::vector<Id> order;
  for (Id state = 0; state < states.count(); ++state) {
    if (tallies.visited[state] != 0) order.push_back(state);
  }
  std::ranges::stable_sort(order, std::greater(), [&](Id state) {
    return std::tuple(knows_bonds(states, state),
                      tallies.windows[sets.root(state)] * states.size_of(state),
                      own_windows[state]);
  });
  std::vector<Id> leaders(states.count(), -1);
  std::vector<Id> leader_of_set(leaders);
  std::map<Id, std::vector<Id>> kept_by_makeup;
  std::size_t further = 0;
  for (const Id state : order) {
    if (!closed.empty() && closed[state] != 0) {
      leaders[state] = state;
      continue;
    }
    const Id set = sets.root(state);
    std::vector<Id>& kept = kept_by_makeup[tallies.makeups[state]];
    if (leader_of_set[set] < 0) {
      const bool stands_alone = tallies.windows[set] >= fewest_windows &&
                                tallies.entries[set] >= fewest_entries &&
                                further < most_further_groups && knows_bonds(states, state);
      further += stands_alone && !kept.empty() ? 1 : 0;
      if (stands_alone || kept.empty()) kept.push_back(state);
      leader_of_set[set] = std::ranges::min(kept, {}, [&](Id leader) {
        return std::pair(bond_distance(states, state, leader), leader != state);
      });
    }
    leaders[state] = leader_of_set[set];
  }
  return leaders;
}

}  // namespace

double Group::total_bonds() const { return std::accumulate(bonds.begin(), bonds.end(), 0.0); }

double Grouping::valence() const {
  double most = 2;
  for (const Group& group : groups) {
    if (group.windows >= 10)
      most = std::max(most, std::ceil(2 * group.total_bonds() / group.size() - 0.05));
  }
  return most;
}

void Grouping::sort() {
  std::vector<Id> order(groups.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](Id g) { return std::tie(groups[g].makeup, groups[g].label); });
  std::vector<Id> places(order.size());
  std::vector<Group> sorted;
  for (const Id group : order) {
    places[group] = static_cast<Id>(sorted.size());
    sorted.push_back(std::move(groups[group]));
  }
  groups = std::move(sorted);
  for (Id& group : group_of) group = group < 0 ? -1 : places[group];
}

Grouping group_states(const Lineages& lineages, const Counts& counts,
                      std::span<const char> closed) {
  const StateSpace& states = lineages.states;
  const StateTallies tallies(lineages);
  const std::vector<Id> leaders = leaders_of(states, tallies, closed);
  Grouping grouping{{}, std::vector<Id>(states.count(), -1)};
  for (Id state = 0; state < states.count(); ++state) {
    if (leaders[state] != state) continue;
    grouping.group_of[state] = static_cast<Id>(grouping.groups.size());
    grouping.groups.push_back({states[state], states.makeup(state)});
    grouping.groups.back().closed = !closed.empty() && closed[state] != 0;
  }

  const Index kinds = states.descriptors().bond_counts();
  std::vector<std::vector<Moments>> bonds(grouping.groups.size(), std::vector<Moments>(kinds));
  for (Id state = 0; state < states.count(); ++state) {
    if (leaders[state] < 0) continue;
    const Id place = grouping.group_of[state] = grouping.group_of[leaders[state]];
    grouping.groups[place].windows += tallies.windows[state];
    grouping.groups[place].entries += tallies.entries[state];
    for (Index kind = 0; kind < kinds && knows_bonds(states, state); ++kind)
      bonds[place][kind].add(states[state][1 + kind], tallies.windows[state] + 1e-3);
  }
  for (std::size_t place = 0; place < bonds.size(); ++place) {
    Group& group = grouping.groups[place];
    for (const Moments& moments : bonds[place]) {
      if (moments.count() > 0) group.bonds.push_back(moments.mean());
    }
    if (group.size() < std::ssize(counts.pooled_bonds) &&
        !std::isnan(counts.pooled_bonds[group.size()]))
      group.bonds = {counts.pooled_bonds[group.size()]};
  }
  grouping.sort();
  return grouping;
}

}  // namespace mmsm
