#include "study/aggregation.h"

#include <algorithm>
#include <numeric>

#include "core/labels.h"

namespace mmsm {
namespace {

/// By size, how many runs ever hold a cluster of it.
std::vector<Index> runs_holding(const Counts& counts) {
  std::vector<Index> runs(counts.states.largest_size() + 1, 0);
  for (const RunCounts& run : counts.runs) {
    std::vector<char> held(runs.size(), 0);
    for (Index frame = 0; frame < run.info.frames; ++frame) {
      for (const Census::Entry& entry : run.census.frame(frame))
        held[counts.states.size_of(entry.state)] = 1;
    }
    for (std::size_t size = 0; size < runs.size(); ++size) runs[size] += held[size];
  }
  return runs;
}

}  // namespace

bool has_single_product(const Counts& counts) {
  const StateSpace& states = counts.states;
  const std::vector<double> by_state = counts.mean_mass();
  std::vector<double> mass(states.largest_size() + 1, 0.0);
  for (Id state = 0; state < states.count(); ++state)
    mass[states.size_of(state)] += by_state[state];
  const double assembled = std::accumulate(mass.begin() + 2, mass.end(), 0.0);
  const std::vector<Index> runs = runs_holding(counts);
  // A product is a peak that outweighs all larger clusters together. The noise at the end of a
  // tail can look so too, so a product that holds little mass must have next to nothing beyond it.
  double beyond = 0;
  for (Id size = states.largest_size(); size > 1; --size) {
    const double reached =
        static_cast<double>(runs[size]) / static_cast<double>(counts.runs.size());
    const double share = reached * mass[size] / assembled;
    const bool peak = size == 2 || mass[size] > mass[size - 1] || (beyond == 0 && reached > 0.5);
    if (peak && share >= 0.005 && mass[size] > (share >= 0.05 ? 1 : 10) * beyond) return true;
    beyond += mass[size];
  }
  return assembled == 0;
}

std::vector<std::pair<Id, const Table::Reals*>> size_columns(const Table& sizes) {
  std::vector<std::pair<Id, const Table::Reals*>> columns;
  for (const Table::Column& column : sizes.columns()) {
    if (const auto pattern = parse_pattern(column.name); pattern && pattern->is_size())
      columns.emplace_back(pattern->sizes.low, &std::get<Table::Reals>(column.values));
  }
  return columns;
}

Table aggregation_table(const Table& sizes, double concentration) {
  Table table{{"step", Table::Integers{}},       {"time", Table::Reals{}},
              {"free_fraction", Table::Reals{}}, {"free_concentration", Table::Reals{}},
              {"number_mean", Table::Reals{}},   {"weight_mean", Table::Reals{}}};
  const auto columns = size_columns(sizes);
  for (Index row = 0; row < sizes.rows(); ++row) {
    double free = 0;
    double clusters = 0;
    double bound = 0;
    double weighted = 0;
    for (const auto& [size, column] : columns) {
      const double mass = (*column)[row];
      if (size == 1) {
        free = mass;
        continue;
      }
      clusters += mass / size;
      bound += mass;
      weighted += mass * size;
    }
    table.add_row({sizes.integers("step")[row], sizes.reals("time")[row], free,
                   free * concentration, bound / clusters, weighted / bound});
  }
  return table;
}

}  // namespace mmsm
