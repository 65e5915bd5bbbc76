#include "count/counts.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/counting_sort.h"
#include "core/parallel.h"
#include "count/window_counter.h"
#include "track/pooling.h"

namespace mmsm {
namespace {

/// Puts the lists in their one order.
void sort_lists(RunCounts& run, Id states) {
  std::vector<Transition>& all = run.transitions;
  all = sorted_by<Transition>(&Transition::to, states, all);
  all = sorted_by<Transition>(&Transition::from, states, all);
  all = sorted_by<Transition>(&Transition::monomers, run.info.subunits + 1, all);
  std::sort(run.reactions.begin(), run.reactions.end(), [](const auto& a, const auto& b) {
    return std::tie(a.reactants, a.products) < std::tie(b.reactants, b.products);
  });
}

/// Gives a run the states' common numbers.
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
    for (Flow& flow : reaction.flows) flow = {numbers[flow.from], numbers[flow.to], flow.subunits};
    combine_flows(reaction.flows);
  }
  run.census.renumber(numbers);
  // The order changes only if the descriptors did.
  if (!std::is_sorted(numbers.begin(), numbers.end())) sort_lists(run, states);
}

/// Checks that the runs belong together, and returns the time of one lag.
double pooled_lag_time(const Context& context, const std::vector<const RunInfo*>& runs, Index lag) {
  require_volumes_or_none(runs);
  warn_about_mixed_rules(context, runs);
  const double frame_time = require_one_spacing(context, runs);
  return static_cast<double>(lag) *
         (std::isnan(frame_time) ? static_cast<double>(runs.front()->stride) : frame_time);
}

void check_lag(const Context& context, const std::vector<const RunInfo*>& runs, Index lag) {
  require_between(lag, 1, std::numeric_limits<Index>::max(), "the lag");
  Index longest = 0;
  Index unused = 0;
  for (const RunInfo* run : runs) {
    longest = std::max(longest, run->longest_segment());
    unused += run->longest_segment() <= lag ? 1 : 0;
  }
  if (longest <= lag) {
    fail(Fault::bad_argument,
         "the lag is {} frames, but no run is longer: the longest has {} evenly spaced frames", lag,
         longest);
  }
  if (unused > 0) {
    context.warn("{} of {} runs are too short for a lag of {} frames, and add no counts", unused,
                 runs.size(), lag);
  }
}

}  // namespace

bool Counts::has_volumes() const { return !std::isnan(runs.front().info.volume); }

double Counts::volume(const RunCounts& run) const {
  return has_volumes() ? run.info.volume : run.info.subunits;
}

double Counts::highest_concentration() const {
  double highest = 0;
  for (const RunCounts& run : runs) highest = std::max(highest, concentration(run));
  return highest;
}

Id Counts::monomers_in(const RunCounts& run, Index frame) const {
  Id monomers = 0;
  for (const Census::Entry& entry : run.census.frame(frame)) {
    if (states.size_of(entry.state) > 1) break;
    monomers += entry.clusters;
  }
  return monomers;
}

Index Counts::windows() const {
  Index total = 0;
  for (const RunCounts& run : runs) run.for_each_window(lag, [&](Index /*frame*/) { ++total; });
  return total;
}

std::vector<double> Counts::mean_mass() const {
  std::vector<double> mass(states.count(), 0.0);
  double total = 0;
  for (const RunCounts& run : runs) {
    total += static_cast<double>(run.info.frames) * run.info.subunits;
    for (Index frame = 0; frame < run.info.frames; ++frame) {
      for (const Census::Entry& entry : run.census.frame(frame)) {
        mass[entry.state] += static_cast<double>(entry.clusters) * states.size_of(entry.state);
      }
    }
  }
  for (double& share : mass) share /= total;
  return mass;
}

std::vector<const RunInfo*> Counts::infos() const {
  std::vector<const RunInfo*> result;
  result.reserve(runs.size());
  for (const RunCounts& run : runs) result.push_back(&run.info);
  return result;
}

Counts count(const Context& context, const History& history, Index lag) {
  const std::vector<const RunInfo*> infos = infos_of(history);
  check_lag(context, infos, lag);
  UnitedStates united = united_states(history);
  Counts counts{lag, pooled_lag_time(context, infos, lag), std::move(united.states), {}};
  counts.runs.resize(history.size());
  parallel_for(context, "counting", std::ssize(history), [&](Index i, const Context& inner) {
    counts.runs[i] = count_run(inner, *history[i], lag, counts.states, united.renumbering[i]);
    sort_lists(counts.runs[i], counts.states.count());
  });
  return counts;
}

Counts merge(const Context& context, const Counts& first, const Counts& second) {
  if (first.lag != second.lag) {
    fail(Fault::bad_argument, "counts at lags {} and {} cannot be merged; count both at one lag",
         first.lag, second.lag);
  }
  UnitedStates united = unite({&first.states, &second.states},
                              {first.runs.front().info.name, second.runs.front().info.name});
  Counts merged{first.lag, 1, std::move(united.states), first.runs};
  merged.runs.insert(merged.runs.end(), second.runs.begin(), second.runs.end());
  merged.lag_time = pooled_lag_time(context, merged.infos(), merged.lag);
  for (std::size_t i = 0; i < merged.runs.size(); ++i) {
    renumber(merged.runs[i], united.renumbering[i < first.runs.size() ? 0 : 1],
             merged.states.count());
  }
  return merged;
}

Table transition_table(const Counts& counts) {
  Table table{{"run", Table::Integers{}},      {"monomers", Table::Integers{}},
              {"from", Table::Texts{}},        {"to", Table::Texts{}},
              {"subunits", Table::Integers{}}, {"events", Table::Integers{}}};
  for (Index run = 0; run < std::ssize(counts.runs); ++run) {
    for (const Transition& t : counts.runs[run].transitions) {
      table.add_row({run, t.monomers, counts.states.label(t.from), counts.states.label(t.to),
                     t.subunits, t.events});
    }
  }
  return table;
}

void combine_flows(std::vector<Flow>& flows) {
  std::sort(flows.begin(), flows.end(), [](const Flow& a, const Flow& b) {
    return std::tie(a.from, a.to) < std::tie(b.from, b.to);
  });
  std::size_t kept = 0;
  for (const Flow& flow : flows) {
    if (kept > 0 && flows[kept - 1].from == flow.from && flows[kept - 1].to == flow.to) {
      flows[kept - 1].subunits += flow.subunits;
    } else {
      flows[kept++] = flow;
    }
  }
  flows.resize(kept);
}

}  // namespace mmsm
