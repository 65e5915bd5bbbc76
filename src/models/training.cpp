#include "models/training.h"

#include <algorithm>

namespace mmsm {

std::vector<Index> comparable_runs(const Counts& counts) {
  const double highest = counts.highest_concentration();
  const auto free_share = [&](const RunCounts& run) {
    if (counts.concentration(run) < 0.99 * highest) return -1.0;
    return static_cast<double>(counts.monomers_in(run, 0)) / run.info.subunits;
  };
  double freest = 0;
  for (const RunCounts& run : counts.runs) freest = std::max(freest, free_share(run));
  std::vector<Index> chosen;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    if (free_share(counts.runs[i]) >= std::max(0.0, freest - 0.1)) chosen.push_back(i);
  }
  return chosen;
}

Table training_yields(const Context& context, const Model& model, std::string_view show) {
  const Counts& counts = model.counts("the observed yields");
  YieldAverage average(counts.states, select_columns(context, counts.states, show));
  for (const Index i : comparable_runs(counts)) {
    const RunCounts& run = counts.runs[i];
    average.add(context, run.census, run.info.subunits, run.info.segment_end(0), counts.lag);
  }
  Table table{{"step", Table::Integers{}}, {"time", Table::Reals{}}, {"runs", Table::Integers{}}};
  for (Index step = 0; step < average.rows(); ++step) {
    table.add_row({step, static_cast<double>(step) * counts.lag_time, average.runs(step)});
  }
  average.add_columns_to(table, true);
  return table;
}

}  // namespace mmsm
