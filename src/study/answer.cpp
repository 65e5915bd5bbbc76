#include "study/answer.h"

#include <algorithm>

namespace mmsm {

std::string default_target(const Prediction& prediction, bool has_product) {
  const Counts& counts = *prediction.model()->basis().counts;
  const StateSpace& states = counts.states;
  if (has_product) {
    const Id state = largest_populated_state(states, prediction.solution->last.mass);
    return state < 0 ? "" : states.label(state);
  }
  std::vector<double> mass(states.largest_size() + 1, 0.0);
  double bound = 0;
  Id subunits = 0;
  for (const RunCounts& run : counts.runs) {
    subunits = std::max(subunits, run.info.subunits);
    for (const Census::Entry& entry : run.shown().frame(run.info.frames - 1)) {
      const Id size = states.size_of(entry.state);
      mass[size] += size * entry.clusters;
      bound += size > 1 ? size * entry.clusters : 0;
    }
  }
  Id size = states.largest_size();
  for (double above = mass[size]; size > 2 && above < bound / 2;) above += mass[--size];
  return fmt::format("n{}-{}", size, subunits);
}

std::vector<std::string> distinct_selectors(const Model& model, std::string_view list) {
  std::vector<std::string> names;
  for (Selection& column : select_columns(Context(), model.states(), list))
    names.push_back(std::move(column.name));
  return names;
}

Table yield_columns(const Table& yields, std::span<const std::string> selectors) {
  Table table{{"step", yields.column("step")}, {"time", yields.column("time")}};
  for (const std::string& selector : selectors) {
    for (const char* suffix : {"", "_sd", "_low", "_high", "_mean"}) {
      if (yields.has_column(selector + suffix))
        table.add_column(selector + suffix, yields.column(selector + suffix));
    }
  }
  if (yields.has_column("total")) table.add_column("total", yields.column("total"));
  return table;
}

Table answer_table(const Table& yields, std::span<const std::string> selectors,
                   const TrustLimit& limit) {
  Table::Integers trusted;
  for (const Index step : yields.integers("step"))
    trusted.push_back(limit.step && step >= *limit.step ? 0 : 1);
  Table table{{"step", yields.column("step")}, {"time", yields.column("time")}};
  table.add_column("trusted", std::move(trusted));
  for (const std::string& selector : selectors) {
    for (const std::string& name : {selector, selector + "_low", selector + "_high"}) {
      table.add_column(name, yields.has_column(name) ? yields.reals(name)
                                                     : Table::Reals(yields.rows(), missing));
    }
  }
  return table;
}

Table answer_summary(const Choice& choice, const std::string& target, const TrustLimit& limit) {
  Table table = choice.best().model->summary();
  table.add_columns(
      Table::record({{"returning", choice.returns ? choice.returns->excess_share() : missing},
                     {"bonds_informative", choice.detail->informative ? 1 : 0},
                     {"unforeseen", choice.detail->unforeseen},
                     {"answer_target", target},
                     {"untrusted_from", limit.step.value_or(-1)},
                     {"reason", limit.reason},
                     {"remedy", limit.remedy}}));
  return table;
}

}  // namespace mmsm
