#include "models/training.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "count/families.h"
#include "models/mixture.h"

namespace mmsm {
namespace {

double free_share(const Counts& counts, const RunCounts& run) {
  return static_cast<double>(counts.monomers_in(run, 0)) / run.info.subunits;
}

/// The share of the mass that would have to change size for a run to start at `start`.
double distance_of_start(const Counts& counts, const RunCounts& run,
                         std::span<const double> start) {
  const StateSpace& states = counts.states;
  std::vector<double> gaps(states.largest_size() + 1, 0.0);
  const std::vector<double> first = counts.mass_in(run, 0);
  for (Id state = 0; state < states.count(); ++state)
    gaps[states.size_of(state)] += start[state] - first[state];
  double distance = 0;
  for (const double gap : gaps) distance += std::abs(gap) / 2;
  return distance;
}

/// Of the runs that `suits`.
std::vector<Index> runs_starting_like(const Counts& counts, double concentration,
                                      std::span<const double> start,
                                      const std::function<bool(const RunCounts&)>& suits) {
  std::vector<Index> chosen;
  Index freest = -1;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const double of_run = counts.concentration(counts.runs[i]);
    if (of_run < 0.99 * concentration || of_run > 1.01 * concentration || !suits(counts.runs[i]))
      continue;
    chosen.push_back(i);
    const auto rank = [&](const RunCounts& run) {
      return std::pair(!run.info.parent.known(), free_share(counts, run));
    };
    if (freest < 0 || rank(counts.runs[i]) > rank(counts.runs[freest])) freest = i;
  }
  // The freest may be far out by chance, so those like it give a typical one.
  std::vector<Index> alike = chosen;
  std::erase_if(alike,
                [&](Index i) { return !start_alike(counts, counts.runs[freest], counts.runs[i]); });
  std::ranges::stable_sort(alike, {}, [&](Index i) { return free_share(counts, counts.runs[i]); });
  std::erase_if(chosen, [&](Index i) {
    return start.empty()
               ? !start_alike(counts, counts.runs[alike[alike.size() / 2]], counts.runs[i])
               : distance_of_start(counts, counts.runs[i], start) > 0.1;
  });
  return chosen;
}

std::vector<Index> runs_of_nearest_setting(const ModelBasis& basis) {
  const Parameters& parameters = basis.parameters;
  const std::vector<SettingGroup> groups = setting_groups(parameters, basis.counts->infos());
  const SettingGroup& nearest = nearest_group(parameters, groups, parameters.setting());
  std::vector<Index> runs = counting_column(std::ssize(nearest.members));
  std::erase_if(runs, [&](Index run) { return nearest.members[run] == 0; });
  return runs;
}

/// By its first run: the model's steps that a family spans.
std::map<Index, Index> family_steps(const ModelBasis& basis) {
  const std::vector<Index> ages = run_ages(*basis.counts);
  const std::vector<Index> heads = family_heads(*basis.counts);
  std::map<Index, Index> steps;
  for (std::size_t i = 0; i < ages.size(); ++i) {
    const RunCounts& run = basis.counts->runs[i];
    const Index frames =
        ages[i] + run.info.longest_segment() + basis.counts->bridge - 1 + lead_frames(run);
    steps[heads[i]] = std::max(steps[heads[i]], frames / basis.step_frames());
  }
  return steps;
}

}  // namespace

bool start_alike(const Counts& counts, const RunCounts& first, const RunCounts& second) {
  if (first.info.parent.known() || second.info.parent.known()) {
    return first.info.parent.known() == second.info.parent.known() &&
           distance_of_start(counts, first, counts.mass_in(second, 0)) <= 0.1;
  }
  const std::array shares{free_share(counts, first), free_share(counts, second)};
  const double free = (shares[0] + shares[1]) / 2;
  // Where the first frame comes a period after the start, chance has bound some pairs already. The
  // two may be the farthest apart of many runs.
  const double noise =
      std::sqrt(2 * free * (1 - free) * (1.0 / first.info.subunits + 1.0 / second.info.subunits));
  const auto largest = [&](const RunCounts& run) {
    return counts.states.size_of(run.census.frame(0).back().state);
  };
  const bool by_chance = lead_frames(first) > 0 && lead_frames(second) > 0 &&
                         std::max(largest(first), largest(second)) <=
                             2 * std::min(largest(first), largest(second)) + 1;
  return std::abs(shares[0] - shares[1]) <= std::max(0.1, by_chance ? 4 * noise : 0);
}

Index lead_frames(const RunCounts& run) {
  if (!run.frames || run.info.clock != Clock::simulation_steps) return 0;
  FrameCursor cursor(*run.frames);
  cursor.seek(0);
  return cursor.stamp().step == run.info.spacing && run.info.spacing > 0 ? 1 : 0;
}

Index longest_run_steps(const ModelBasis& basis) {
  Index steps = 1 / basis.step_frames();
  for (const auto& [head, length] : family_steps(basis)) steps = std::max(steps, length);
  return steps;
}

Index attested_steps(const ModelBasis& basis) {
  std::vector<Index> steps;
  for (const auto& [head, length] : family_steps(basis)) {
    if (!basis.counts->runs[head].info.parent.planted) steps.push_back(length);
  }
  if (steps.empty()) return longest_run_steps(basis);
  std::ranges::sort(steps, std::greater());
  return steps[std::min(attesting_families, std::ssize(steps)) - 1];
}

std::vector<Index> comparable_runs(const ModelBasis& basis) {
  const double highest = basis.counts->highest_concentration();
  std::vector<Index> runs = runs_like(basis, highest);
  if (!runs.empty()) return runs;
  return runs_starting_like(*basis.counts, highest, {}, [](const RunCounts&) { return true; });
}

std::vector<Index> runs_like(const ModelBasis& basis, double concentration,
                             std::span<const double> start) {
  const Counts& counts = *basis.counts;
  const std::vector<double> shares =
      basis.start.empty() && start.empty()
          ? std::vector<double>()
          : basis.states->mass_by_type(start.empty() ? basis.start : start);
  const bool typed = shares.size() == counts.states.type_names().size();
  return runs_starting_like(counts, concentration, start, [&](const RunCounts& run) {
    return basis.parameters.setting_of(run.info) == basis.parameters.setting() &&
           (!typed || has_mixture(counts, run, shares));
  });
}

Table state_table(const StateSpace& states, std::span<const double> pooled_bonds) {
  Table::Integers bonds;
  for (Id state = 0; state < states.count(); ++state) {
    const Id size = states.size_of(state);
    const bool pooled = size < std::ssize(pooled_bonds) && !std::isnan(pooled_bonds[size]);
    bonds.push_back(pooled ? std::llround(pooled_bonds[size]) : states.bonds_of(state));
  }
  Table table = states.table();
  table.add_column("bonds", std::move(bonds));
  for (std::size_t type = 0; type < states.type_names().size(); ++type) {
    Table::Integers numbers;
    for (Id state = 0; state < states.count(); ++state)
      numbers.push_back(states.composition(state)[type]);
    if (!table.has_column(states.type_names()[type]))
      table.add_column(states.type_names()[type], std::move(numbers));
  }
  return table;
}

Table training_yields(const Context& context, const ModelBasis& basis, std::span<const Index> runs,
                      std::string_view show) {
  const Counts& counts = *basis.counts;
  YieldAverage average(counts.states, select_columns(context, counts.states, show));
  for (const Index i : runs) {
    const RunCounts& run = counts.runs[i];
    average.add(context, run.shown(), run.info.subunits, run.info.segment_end(0),
                basis.step_frames(), lead_frames(run));
  }
  Table table{{"step", Table::Integers{}}, {"time", Table::Reals{}}, {"runs", Table::Integers{}}};
  for (Index step = average.first_row(); step < average.rows(); ++step) {
    table.add_row({step, static_cast<double>(step) * basis.lag_time, average.runs(step)});
  }
  average.add_columns_to(table, true);
  return table;
}

History at_nearest_setting(const ModelBasis& basis, const History& history) {
  History nearest;
  for (const Index run : runs_of_nearest_setting(basis)) nearest.push_back(history[run]);
  return nearest;
}

ModelBasis without_parameters(const ModelBasis& basis) {
  if (basis.parameters.empty()) return basis;
  Counts counts = *basis.counts;
  counts.runs.clear();
  for (const Index run : runs_of_nearest_setting(basis))
    counts.runs.push_back(basis.counts->runs[run]);
  BuildOptions options = basis.options;
  options.vary.clear();
  options.set.clear();
  return basis_from(std::make_shared<const Counts>(std::move(counts)), std::move(options));
}

}  // namespace mmsm
