#include <filesystem>
#include <map>
#include <numeric>
#include <set>

#include <unistd.h>

#include "count/counts.h"
#include "random_runs.h"
#include "track/histories/history_store.h"

#include "unit.h"

using namespace mmsm;

namespace {

using Sides = std::pair<std::vector<Id>, std::vector<Id>>;

struct Tallies {
  std::map<std::array<Id, 3>, std::pair<Index, Index>> transitions;
  std::map<Sides, Index> events;
  std::map<std::tuple<Sides, Id, Id>, Index> flows;
  bool operator==(const Tallies&) const = default;
};

/// Labels each subunit with the lowest one that a chain of shared clusters leads to.
std::vector<Id> groups_of(const Partition& before, const Partition& after) {
  std::vector<Id> group(before.subunits());
  std::iota(group.begin(), group.end(), 0);
  for (bool moved = true; std::exchange(moved, false);) {
    for (Id a = 0; a < before.subunits(); ++a) {
      for (const Id b : {before.root(a), after.root(a)}) {
        moved = moved || group[a] != group[b];
        group[a] = group[b] = std::min(group[a], group[b]);
      }
    }
  }
  return group;
}

/// The definitions, applied to every subunit.
void add_by_brute_force(const StateSpace& own, const StateSpace& all, const Partition& before,
                        const Partition& after, Tallies& tallies) {
  const auto state = [&](const Partition& frame, Id subunit) {
    return all.find(own[frame.state(frame.root(subunit))]);
  };
  const std::vector<Id> group = groups_of(before, after);
  Id monomers = 0;
  std::map<Id, Sides> sides;
  for (Id s = 0; s < before.subunits(); ++s) {
    monomers += all.size_of(state(before, s)) == 1 ? 1 : 0;
    if (before.is_root(s)) sides[group[s]].first.push_back(state(before, s));
    if (after.is_root(s)) sides[group[s]].second.push_back(state(after, s));
  }
  for (auto& [lowest, both] : sides) {
    std::sort(both.first.begin(), both.first.end());
    std::sort(both.second.begin(), both.second.end());
    if (both.first != both.second) ++tallies.events[both];
  }
  std::set<std::pair<Id, Id>> pairs;
  for (Id s = 0; s < before.subunits(); ++s) {
    auto& [subunits, events] = tallies.transitions[{monomers, state(before, s), state(after, s)}];
    ++subunits;
    events += pairs.emplace(before.root(s), after.root(s)).second ? 1 : 0;
    const Sides& both = sides[group[s]];
    if (both.first != both.second) ++tallies.flows[{both, state(before, s), state(after, s)}];
  }
}

/// Also checks that the lists are in order, and so free of repeats.
Tallies tallies_of(const RunCounts& run) {
  Tallies tallies;
  const auto append = [](auto& map, const auto& key, const auto& value) {
    assert_true(map.empty() || map.rbegin()->first < key);
    map[key] = value;
  };
  for (const Transition& t : run.transitions)
    append(tallies.transitions, std::array{t.monomers, t.from, t.to},
           std::pair(t.subunits, t.events));
  for (const ReactionCount& reaction : run.reactions) {
    const Sides both(reaction.reactants, reaction.products);
    append(tallies.events, both, reaction.events);
    for (const Flow& flow : reaction.flows)
      append(tallies.flows, std::tuple(both, flow.from, flow.to), flow.subunits);
  }
  return tallies;
}

void counts_equal_those_of_brute_force(void** /*state*/) {
  std::mt19937 random(1);
  for (unsigned trial = 0; trial < 40; ++trial) {
    std::vector<RandomRun> runs;
    runs.reserve(2);
    for (int k = 0; k < 2; ++k) runs.emplace_back(random, 1 + random() % 40, 90, 1 + trial);
    runs[1].run->info.segments = {0, 3, 50};
    const Index lag = 1 + trial % 7;
    const Counts together = count({}, {runs[0].run, runs[1].run}, lag);
    const Counts merged = merge({}, count({}, {runs[0].run}, lag), count({}, {runs[1].run}, lag));
    for (int k = 0; k < 2; ++k) {
      Tallies expected;
      together.runs[k].for_each_window(lag, [&](Index frame) {
        add_by_brute_force(runs[k].run->states, together.states, runs[k].frames[frame],
                           runs[k].frames[frame + lag], expected);
      });
      assert_true(tallies_of(together.runs[k]) == expected);
      assert_true(tallies_of(merged.runs[k]) == expected);
    }
  }
}

bool is_valid(const Partition& frame, const StateSpace& states) {
  for (Id s = 0; s < frame.subunits(); ++s) {
    if (!frame.is_root(s) && (frame.codes[s] >= s || !frame.is_root(frame.codes[s]))) return false;
    if (!frame.is_root(s)) continue;
    const Index size = 1 + std::count(frame.codes.begin(), frame.codes.end(), s);
    if (frame.state(s) >= states.count() || states.size_of(frame.state(s)) != size) return false;
  }
  return true;
}

void a_history_loads_only_if_every_frame_is_valid(void** /*state*/) {
  const std::string path =
      std::filesystem::temp_directory_path() / fmt::format("mmsm-counting-{}.mmh", getpid());
  std::mt19937 random(2);
  int refused = 0;
  for (int trial = 0; trial < 200; ++trial) {
    RandomRun made(random, 6, 8, 4);
    Partition& altered = made.frames[random() % 8];
    altered.codes[random() % 6] = static_cast<Id>(random() % 12) - 5;
    FrameWriter writer;
    for (const Partition& frame : made.frames) writer.add({}, frame);
    made.run->changes = writer.changes();
    save_history({made.run}, path);
    bool loaded = true;
    try {
      load_history({}, path);
    } catch (const Error&) {
      loaded = false;
      ++refused;
    }
    assert_true(loaded == is_valid(altered, made.run->states));
  }
  std::filesystem::remove(path);
  assert_in_range(refused, 100, 199);
}

}  // namespace

int main() {
  const CMUnitTest tests[] = {cmocka_unit_test(counts_equal_those_of_brute_force),
                              cmocka_unit_test(a_history_loads_only_if_every_frame_is_valid)};
  return cmocka_run_group_tests(tests, nullptr, nullptr);
}
