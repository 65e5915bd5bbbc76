#include "count/renumbering.h"

#include <algorithm>
#include <set>
#include <tuple>

#include "core/counting_sort.h"
#include "core/moments.h"

namespace mmsm {
namespace {

/// Adds each item of a sorted list that `absorb` accepts to the one before it.
template <class Item, class Absorb>
void combine_neighbours(std::vector<Item>& items, const Absorb& absorb) {
  std::vector<Item> combined;
  for (Item& item : items) {
    if (combined.empty() || !absorb(combined.back(), item)) combined.push_back(std::move(item));
  }
  items = std::move(combined);
}

void combine_repeats(RunCounts& run) {
  combine_neighbours(run.transitions, [](Transition& kept, const Transition& next) {
    if (std::tie(kept.monomers, kept.from, kept.to) != std::tie(next.monomers, next.from, next.to))
      return false;
    kept.subunits += next.subunits;
    kept.events += next.events;
    return true;
  });
  std::erase_if(run.reactions,
                [](const auto& reaction) { return reaction.reactants == reaction.products; });
  combine_neighbours(run.reactions, [](ReactionCount& kept, const ReactionCount& next) {
    if (kept.reactants != next.reactants || kept.products != next.products) return false;
    kept.events += next.events;
    kept.flows.insert(kept.flows.end(), next.flows.begin(), next.flows.end());
    combine_flows(kept.flows);
    return true;
  });
}

}  // namespace

void sort_lists(RunCounts& run, Id states) {
  std::vector<Transition>& all = run.transitions;
  all = sorted_by<Transition>(&Transition::to, states, all);
  all = sorted_by<Transition>(&Transition::from, states, all);
  all = sorted_by<Transition>(&Transition::monomers, run.info.subunits + 1, all);
  std::sort(run.reactions.begin(), run.reactions.end(), [](const auto& a, const auto& b) {
    return std::tie(a.reactants, a.products) < std::tie(b.reactants, b.products);
  });
}

void renumber(std::vector<Flow>& flows, std::span<const Id> numbers) {
  for (Flow& flow : flows) flow = {numbers[flow.from], numbers[flow.to], flow.subunits};
  combine_flows(flows);
}

void renumber(RunCounts& run, std::span<const Id> numbers, Id states) {
  for (Transition& transition : run.transitions) {
    transition.from = numbers[transition.from];
    transition.to = numbers[transition.to];
  }
  for (ReactionCount& reaction : run.reactions) {
    for (std::vector<Id>* side : {&reaction.reactants, &reaction.products}) {
      for (Id& state : *side) state = numbers[state];
      std::sort(side->begin(), side->end());
    }
    renumber(reaction.flows, numbers);
  }
  renumber(run.appearances, numbers);
  for (Id& state : run.frame_states) state = numbers[state];
  run.census.renumber(numbers);
  run.unbridged.renumber(numbers);
  if (std::adjacent_find(numbers.begin(), numbers.end(), std::greater_equal()) == numbers.end())
    return;
  sort_lists(run, states);
  combine_repeats(run);
}

Counts pooled_by_size(const Counts& counts) {
  Counts pooled = counts;
  pooled.states = StateSpace({{}, counts.states.descriptors().types});
  std::set<State> makeups;
  for (Id state = 0; state < counts.states.count(); ++state)
    makeups.insert(counts.states.makeup(state));
  for (const State& makeup : makeups) pooled.states.intern(makeup);
  // As the frames show it, since the bonds of bridged clusters are partly guessed.
  std::vector<double> mass(counts.states.count(), 0.0);
  for (const RunCounts& run : counts.runs) {
    for (Index frame = 0; frame < run.info.frames; ++frame)
      counts.add_mass(run, run.shown().frame(frame), run.info.subunits, mass);
  }
  std::vector<Moments> bonds(counts.states.largest_size() + 1);
  std::vector<Id> numbers;
  for (Id state = 0; state < counts.states.count(); ++state) {
    numbers.push_back(pooled.states.find(counts.states.makeup(state)));
    bonds[counts.states.size_of(state)].add(counts.bonds_of(state), mass[state]);
  }
  pooled.pooled_bonds.clear();
  for (const Moments& moments : bonds) pooled.pooled_bonds.push_back(moments.mean());
  for (RunCounts& run : pooled.runs) renumber(run, numbers, pooled.states.count());
  return pooled;
}

Counts pooled_by_class(const Counts& counts, const TypeClasses& classes) {
  StateSpace states(classes.descriptors);
  std::vector<Id> numbers;
  for (Id state = 0; state < counts.states.count(); ++state) {
    numbers.push_back(states.intern(classes.pooled(counts.states[state])));
    states.set_graph(numbers.back(), counts.states.graph(state));
  }
  UnitedStates sorted = unite({&states}, {""});
  for (Id& number : numbers) number = sorted.renumbering.front()[number];
  Counts pooled{counts.lag,  counts.lag_time, std::move(sorted.states),
                counts.runs, counts.bridge,   counts.pooled_bonds};
  for (RunCounts& run : pooled.runs) renumber(run, numbers, pooled.states.count());
  return pooled;
}

std::vector<double> carried_over(const StateSpace& from, std::span<const double> mass,
                                 const StateSpace& to) {
  std::vector<double> carried(to.count(), 0.0);
  for (Id state = 0; state < from.count(); ++state) {
    if (mass[state] == 0) continue;
    const Id same =
        to.find(to.descriptors() == from.descriptors() ? from[state] : from.makeup(state));
    if (same < 0)
      fail(Fault::bad_argument, "the start holds {}, which the model lacks", from.label(state));
    carried[same] += mass[state];
  }
  return carried;
}

}  // namespace mmsm
