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

std::vector<std::pair<CountRange, const Table::Reals*>> size_columns(const Table& sizes) {
  std::vector<std::pair<CountRange, const Table::Reals*>> columns;
  for (const Table::Column& column : sizes.columns()) {
    if (const auto pattern = parse_pattern(column.name);
        pattern && column.name == size_label(pattern->sizes))
      columns.emplace_back(pattern->sizes, &std::get<Table::Reals>(column.values));
  }
  return columns;
}

Table aggregation_table(const Table& sums, double concentration) {
  Table table{{"step", Table::Integers{}},       {"time", Table::Reals{}},
              {"free_fraction", Table::Reals{}}, {"free_concentration", Table::Reals{}},
              {"number_mean", Table::Reals{}},   {"weight_mean", Table::Reals{}}};
  for (Index row = 0; row < sums.rows(); ++row) {
    const double free = sums.reals("n1")[row];
    // Less than this is lost in the rounding of the monomers.
    const double bound = sums.reals("bound")[row] > 1e-13 ? sums.reals("bound")[row] : missing;
    table.add_row({sums.integers("step")[row], sums.reals("time")[row], free, free * concentration,
                   bound / (sums.reals("number")[row] - free),
                   (sums.reals("scattering")[row] - free) / bound});
  }
  return table;
}

}  // namespace mmsm
