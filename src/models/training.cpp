#include "models/training.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

/// The share of the mass that would have to change size for a run to start at `start`.
double distance_of_start(const Counts& counts, const RunCounts& run,
                         std::span<const double> start) {
  const StateSpace& states = counts.states;
  std::vector<double> gaps(states.largest_size() + 1, 0.0);
  for (Id state = 0; state < states.count(); ++state) gaps[states.size_of(state)] += start[state];
  for (const Census::Entry& entry : run.census.frame(0)) {
    const Id size = states.size_of(entry.state);
    gaps[size] -= static_cast<double>(size) * entry.clusters / run.info.subunits;
  }
  double distance = 0;
  for (const double gap : gaps) distance += std::abs(gap) / 2;
  return distance;
}

}  // namespace

std::vector<Index> comparable_runs(const Counts& counts) {
  return runs_like(counts, counts.highest_concentration());
}

std::vector<Index> runs_like(const Counts& counts, double concentration,
                             std::span<const double> start) {
  const auto free_share = [&](Index i) {
    return static_cast<double>(counts.monomers_in(counts.runs[i], 0)) /
           counts.runs[i].info.subunits;
  };
  std::vector<Index> chosen;
  double freest = 0;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const double own = counts.concentration(counts.runs[i]);
    if (own < 0.99 * concentration || own > 1.01 * concentration) continue;
    chosen.push_back(i);
    freest = std::max(freest, free_share(i));
  }
  std::erase_if(chosen, [&](Index i) {
    return start.empty() ? free_share(i) < freest - 0.1
                         : distance_of_start(counts, counts.runs[i], start) > 0.1;
  });
  return chosen;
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

}  // namespace mmsm
