#include "count/counts.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/parallel.h"
#include "count/renumbering.h"
#include "count/window_counter.h"
#include "track/histories/pooling.h"
#include "track/runs/copies.h"

namespace mmsm {
namespace {

/// Checks that the runs belong together, and returns the time of one lag.
double pooled_lag_time(const Context& context, const std::vector<const RunInfo*>& runs, Index lag) {
  require_volumes_or_none(runs);
  warn_about_mixed_rules(context, runs);
  warn_about_mixed_units(context, runs);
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

bool Counts::has_frames() const {
  return std::ranges::all_of(runs, [](const RunCounts& run) { return run.frames != nullptr; });
}

History Counts::history() const {
  History all;
  for (const RunCounts& run : runs) all.push_back(run.frames);
  return all;
}

double Counts::volume(const RunCounts& run) const {
  return has_volumes() ? run.info.volume : run.info.subunits;
}

double Counts::bonds_of(Id state) const {
  if (pooled_bonds.empty()) return static_cast<double>(states.bonds_of(state));
  const Id size = states.size_of(state);
  return size < std::ssize(pooled_bonds) ? pooled_bonds[size] : missing;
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

void Counts::add_mass(const RunCounts& run, std::span<const Census::Entry> frame, double weight,
                      std::span<double> mass) const {
  for (const Census::Entry& entry : frame)
    mass[entry.state] += weight * entry.clusters * states.size_of(entry.state) / run.info.subunits;
}

std::vector<double> Counts::mass_in(const RunCounts& run, Index frame) const {
  std::vector<double> mass(states.count(), 0.0);
  add_mass(run, run.census.frame(frame), 1, mass);
  return mass;
}

Index Counts::windows() const {
  Index total = 0;
  for (const RunCounts& run : runs) run.for_each_window(lag, [&](Index /*frame*/) { ++total; });
  return total;
}

Id Counts::largest_seen() const {
  Id largest = 0;
  for (const RunCounts& run : runs) {
    for (Index frame = 0; frame < run.info.frames; ++frame)
      largest = std::max(largest, states.size_of(run.census.frame(frame).back().state));
  }
  return largest;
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

Counts count(const Context& context, const History& history, Index lag, Tallied tallied) {
  const std::vector<const RunInfo*> infos = infos_of(history);
  check_lag(context, infos, lag);
  UnitedStates united = united_states(history);
  Counts counts{lag, pooled_lag_time(context, infos, lag), std::move(united.states), {}};
  counts.runs.resize(history.size());
  parallel_for(context, "counting", std::ssize(history), [&](Index i, const Context& inner) {
    counts.runs[i] =
        count_run(inner, *history[i], lag, counts.states, united.renumbering[i], tallied);
    sort_lists(counts.runs[i], counts.states.count());
    counts.runs[i].frames = history[i];
    counts.runs[i].frame_states = united.renumbering[i];
  });
  return counts;
}

Counts concatenate(const Context& context, const Counts& first, const Counts& second) {
  if (first.lag != second.lag) {
    fail(Fault::bad_argument, "counts at lags {} and {} cannot be merged; count both at one lag",
         first.lag, second.lag);
  }
  if (first.bridge != second.bridge) {
    fail(Fault::bad_argument,
         "counts bridged over {} and {} frames cannot be merged; give both the same `bridge`",
         first.bridge, second.bridge);
  }
  UnitedStates united = unite({&first.states, &second.states},
                              {first.runs.front().info.name, second.runs.front().info.name});
  Counts merged{first.lag, 1, std::move(united.states), first.runs};
  merged.runs.insert(merged.runs.end(), second.runs.begin(), second.runs.end());
  merged.bridge = first.bridge;
  merged.pooled_bonds = first.pooled_bonds;
  merged.lag_time = pooled_lag_time(context, merged.infos(), merged.lag);
  for (std::size_t i = 0; i < merged.runs.size(); ++i) {
    renumber(merged.runs[i], united.renumbering[i < first.runs.size() ? 0 : 1],
             merged.states.count());
  }
  return merged;
}

Counts merge(const Context& context, const Counts& first, const Counts& second) {
  Counts merged = concatenate(context, first, second);
  std::vector<RunCounts> distinct;
  for (const Index i : first_copies(context, merged.history()))
    distinct.push_back(std::move(merged.runs[i]));
  merged.runs = std::move(distinct);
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
