#include "count/lineage_tracer.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

namespace mmsm {
namespace {

/// The order in which one of two clusters is the host: by size, and then by composition.
bool outranks(const StateSpace& states, Id first, Id second) {
  if (states.size_of(first) != states.size_of(second))
    return states.size_of(first) > states.size_of(second);
  return std::ranges::lexicographical_compare(states.composition(second),
                                              states.composition(first));
}

bool has_unknown_bonds(const StateSpace& states, Id state) {
  return !states.descriptors().counts.empty() && states[state][1] < 0;
}

}  // namespace

LineageTracer::LineageTracer(const Counts& counts, const RunCounts& run, const TypeClasses& classes)
    : counts_(counts),
      run_(run),
      classes_(classes),
      states_(classes.descriptors),
      numbers_(run.frames->states.count(), -1) {
  if (!classes.descriptors.types.empty()) find_types();
}

// A frame gives each cluster's composition, and so a subunit's type only while it is free. Those
// that never are take what is left of their first cluster's.
void LineageTracer::find_types() {
  const Id subunits = run_.info.subunits;
  const auto composition = [&](Id own_state) {
    const State state = classes_.pooled(counts_.states[run_.frame_states[own_state]]);
    return State(state.end() - std::ssize(classes_.descriptors.types), state.end());
  };
  const auto commonest = [](const State& numbers) {
    return static_cast<Id>(std::ranges::max_element(numbers) - numbers.begin());
  };
  types_.assign(subunits, -1);
  FrameCursor cursor(*run_.frames);
  cursor.seek(0);
  const Partition first = cursor.partition();
  for (Index frame = 0; frame < run_.frames->info.frames; ++frame) {
    cursor.seek(frame);
    const Partition& now = cursor.partition();
    for (Id subunit = 0; subunit < subunits; ++subunit) {
      if (types_[subunit] < 0 && now.is_root(subunit) &&
          run_.frames->states.size_of(now.state(subunit)) == 1)
        types_[subunit] = commonest(composition(now.state(subunit)));
    }
  }
  std::map<Id, State> left;
  for (const bool known : {true, false}) {
    for (Id subunit = 0; subunit < subunits; ++subunit) {
      if ((types_[subunit] >= 0) != known) continue;
      const Id root = first.root(subunit);
      State& remaining = left.try_emplace(root, composition(first.state(root))).first->second;
      if (!known) types_[subunit] = commonest(remaining);
      --remaining[types_[subunit]];
    }
  }
}

void LineageTracer::describe(const LastingClusters::Frame& frame) {
  const Partition& shown = frame.shown;
  const Id subunits = shown.subunits();
  const StateSpace& own_states = run_.frames->states;
  sizes_.assign(subunits, 0);
  states_now_.assign(subunits, 0);
  for (Id subunit = 0; subunit < subunits; ++subunit) {
    const Id root = frame.roots[subunit];
    ++sizes_[root];
    if (shown.root(subunit) != root) states_now_[root] = -1;
  }
  bool all_whole = true;
  for (Id root = 0; root < subunits; ++root) {
    if (sizes_[root] == 0) continue;
    if (states_now_[root] < 0 || own_states.size_of(shown.state(root)) != sizes_[root]) {
      states_now_[root] = -1;
      all_whole = false;
      continue;
    }
    Id& number = numbers_[shown.state(root)];
    if (number < 0)
      number =
          states_.intern(classes_.pooled(counts_.states[run_.frame_states[shown.state(root)]]));
    states_now_[root] = number;
  }

  pieces_.clear();
  if (all_whole) return;
  std::vector<std::array<Id, 3>> members;
  for (Id subunit = 0; subunit < subunits; ++subunit) {
    if (states_now_[frame.roots[subunit]] >= 0) continue;
    members.push_back(
        {frame.roots[subunit], run_.frame_states[shown.state(shown.root(subunit))], subunit});
  }
  std::sort(members.begin(), members.end());
  const Index first_type = 1 + std::ssize(classes_.descriptors.counts);
  State state;
  for (auto member = members.begin(); member != members.end();) {
    const Id root = (*member)[0];
    state.assign(1 + classes_.descriptors.width(), 0);
    std::fill_n(state.begin(), first_type, -1);
    state[0] = sizes_[root];
    for (; member != members.end() && (*member)[0] == root; ++member) {
      if (pieces_.empty() || pieces_.back().first != root ||
          pieces_.back().second.shown != (*member)[1])
        pieces_.push_back({root, {(*member)[1], 0}});
      ++pieces_.back().second.subunits;
      if (!types_.empty()) ++state[first_type + types_[(*member)[2]]];
    }
    states_now_[root] = states_.intern(state);
  }
}

std::vector<LineageTracer::Overlap> LineageTracer::changed_overlaps(
    std::span<const Id> roots) const {
  // A root that two frames share stands for a cluster in each, so one mark serves both.
  std::vector<char> changed(roots.size(), 0);
  for (std::size_t subunit = 0; subunit < roots.size(); ++subunit) {
    if (roots[subunit] != roots_[subunit]) changed[roots[subunit]] = changed[roots_[subunit]] = 1;
  }
  std::vector<Overlap> overlaps;
  // Those of one earlier cluster form a list.
  std::vector<Id> latest(roots.size(), -1);
  std::vector<Id> earlier;
  for (std::size_t subunit = 0; subunit < roots.size(); ++subunit) {
    if (changed[roots[subunit]] == 0) continue;
    Id place = latest[roots_[subunit]];
    while (place >= 0 && overlaps[place].after != roots[subunit]) place = earlier[place];
    if (place < 0) {
      place = static_cast<Id>(overlaps.size());
      earlier.push_back(std::exchange(latest[roots_[subunit]], place));
      overlaps.push_back({roots_[subunit], roots[subunit], 0});
    }
    ++overlaps[place].subunits;
    if (!types_.empty()) overlaps[place].rank += std::ldexp(1, -10 * types_[subunit]);
  }
  return overlaps;
}

void LineageTracer::pair_up(std::vector<Overlap>& overlaps, std::span<const Id> roots) {
  const auto state_before = [&](Id root) { return lineages_.visits[visits_[root]].state; };
  // Of two equal pieces, the one that has grown since must not be favoured, or a split and a join
  // within one lag would too often pass for no change.
  const auto larger = [&](const Overlap& a, const Overlap& b) {
    if (outranks(states_, state_before(a.before), state_before(b.before))) return true;
    return !outranks(states_, state_before(b.before), state_before(a.before)) && a.rank > b.rank;
  };
  std::ranges::stable_sort(overlaps, [&](const Overlap& a, const Overlap& b) {
    return a.subunits != b.subunits ? a.subunits > b.subunits : larger(a, b);
  });
  for (const Overlap& overlap : overlaps) {
    parents_[overlap.after] = -1;
    lineages_.visits[visits_[overlap.before]].next = Visit::absorbed;
  }
  const auto goes_on = [&](Id root) {
    return lineages_.visits[visits_[root]].next != Visit::absorbed;
  };
  const auto pair = [&](Id before, Id after) {
    if (goes_on(before) || parents_[after] >= 0) return;
    parents_[after] = before;
    lineages_.visits[visits_[before]].next = Visit::ends;
  };
  for (const Overlap& overlap : overlaps) pair(overlap.before, overlap.after);

  // Where clusters trade subunits, what is left on both sides is paired too, so that a lineage
  // ends or begins only as the number of clusters changes.
  DisjointSets traded;
  traded.reset(static_cast<Id>(roots.size()));
  std::vector<Id> unpaired;
  for (const Overlap& overlap : overlaps) {
    traded.join(overlap.before, overlap.after);
    if (parents_[overlap.after] < 0) unpaired.push_back(overlap.after);
  }
  const auto trade_of = [&](Id root) { return traded.root(root); };
  std::ranges::stable_sort(unpaired, {}, trade_of);
  for (const Overlap& overlap : overlaps) {
    if (goes_on(overlap.before)) continue;
    const Id trade = trade_of(overlap.before);
    for (auto after = std::ranges::lower_bound(unpaired, trade, {}, trade_of);
         after != unpaired.end() && trade_of(*after) == trade; ++after)
      pair(overlap.before, *after);
  }
}

void LineageTracer::add_meetings(std::span<const Overlap> overlaps, std::span<const Id> visits) {
  for (const auto& [before, after, subunits, rank] : overlaps) {
    const Visit& earlier = lineages_.visits[visits_[before]];
    if (earlier.next == Visit::absorbed && parents_[after] >= 0 &&
        subunits == states_.size_of(earlier.state))
      lineages_.meetings.push_back({visits_[before], visits_[parents_[after]], true});
    if (parents_[after] < 0 && earlier.next >= 0 && subunits == sizes_[after])
      lineages_.meetings.push_back({visits[after], earlier.next, false});
  }
}

void LineageTracer::add(const LastingClusters::Frame& frame, bool first) {
  describe(frame);
  std::vector<Overlap> overlaps;
  parents_.assign(frame.roots.size(), -1);
  if (!first) {
    std::iota(parents_.begin(), parents_.end(), 0);
    overlaps = changed_overlaps(frame.roots);
    pair_up(overlaps, frame.roots);
  }

  std::vector<Id> visits(frame.roots.size(), -1);
  std::vector<Sighting> seen;
  auto piece = pieces_.begin();
  for (Id root = 0; root < std::ssize(visits); ++root) {
    if (sizes_[root] == 0) continue;
    seen.clear();
    for (; piece != pieces_.end() && piece->first == root; ++piece) seen.push_back(piece->second);
    if (seen.empty()) seen.push_back({run_.frame_states[frame.shown.state(root)], sizes_[root]});

    const Id before = parents_[root] < 0 ? -1 : visits_[parents_[root]];
    if (before >= 0 && lineages_.visits[before].state == states_now_[root] &&
        std::ranges::equal(seen, lineages_.sightings_of(before))) {
      ++lineages_.visits[visits[root] = before].frames;
      continue;
    }
    visits[root] = static_cast<Id>(lineages_.visits.size());
    if (before >= 0) lineages_.visits[before].next = visits[root];
    lineages_.sightings.insert(lineages_.sightings.end(), seen.begin(), seen.end());
    lineages_.visits.push_back({states_now_[root], static_cast<Id>(frame.number / counts_.lag), 1,
                                Visit::ends, static_cast<Id>(lineages_.sightings.size())});
  }
  add_meetings(overlaps, visits);
  visits_ = std::move(visits);
  roots_ = frame.roots;
}

// From the visit before, or else from the one after, if the cluster has the same makeup there.
void LineageTracer::fill_unknown_bonds() {
  std::vector<Visit>& visits = lineages_.visits;
  const auto pass_on = [&](const Visit& from, Visit& to) {
    if (has_unknown_bonds(states_, to.state) && !has_unknown_bonds(states_, from.state) &&
        !outranks(states_, from.state, to.state) && !outranks(states_, to.state, from.state))
      to.state = from.state;
  };
  for (const Visit& visit : visits) {
    if (visit.next >= 0) pass_on(visit, visits[visit.next]);
  }
  for (auto visit = visits.rbegin(); visit != visits.rend(); ++visit) {
    if (visit->next >= 0) pass_on(visits[visit->next], *visit);
  }
}

std::pair<StateSpace, RunLineages> LineageTracer::finish() && {
  fill_unknown_bonds();
  return {std::move(states_), std::move(lineages_)};
}

}  // namespace mmsm
