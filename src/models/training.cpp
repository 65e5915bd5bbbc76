#include "models/training.h"

#include <algorithm>
#include <cmath>

#include "models/mixture.h"

namespace mmsm {
namespace {

/// The share of the mass that would have to change size for a run to start at `start`.
double distance_of_start(const Counts& counts, const RunCounts& run,
                         std::span<const double> start) {
  const StateSpace& states = counts.states;
  std::vector<double> gaps(states.largest_size() + 1, 0.0);
  const std::vector<double> own = counts.mass_in(run, 0);
  for (Id state = 0; state < states.count(); ++state)
    gaps[states.size_of(state)] += start[state] - own[state];
  double distance = 0;
  for (const double gap : gaps) distance += std::abs(gap) / 2;
  return distance;
}

/// Of the runs that `suits`.
std::vector<Index> runs_starting_like(const Counts& counts, double concentration,
                                      std::span<const double> start,
                                      const std::function<bool(const RunCounts&)>& suits) {
  const auto free_share = [&](Index i) {
    return static_cast<double>(counts.monomers_in(counts.runs[i], 0)) /
           counts.runs[i].info.subunits;
  };
  std::vector<Index> chosen;
  double freest = 0;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const double own = counts.concentration(counts.runs[i]);
    if (own < 0.99 * concentration || own > 1.01 * concentration || !suits(counts.runs[i]))
      continue;
    chosen.push_back(i);
    freest = std::max(freest, free_share(i));
  }
  std::erase_if(chosen, [&](Index i) {
    return start.empty() ? free_share(i) < freest - 0.1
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

}  // namespace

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
          : counts.states.mass_by_type(start.empty() ? basis.start : start);
  return runs_starting_like(counts, concentration, start, [&](const RunCounts& run) {
    return basis.parameters.setting_of(run.info) == basis.parameters.setting() &&
           has_mixture(counts, run, shares);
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
                basis.step_frames());
  }
  Table table{{"step", Table::Integers{}}, {"time", Table::Reals{}}, {"runs", Table::Integers{}}};
  for (Index step = 0; step < average.rows(); ++step) {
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
