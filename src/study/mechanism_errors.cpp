#include "study/mechanism_errors.h"

#include <array>

#include "entropy/entropy.h"
#include "propagate/tables.h"
#include "study/aggregation.h"
#include "study/resampling.h"
#include "tpt/tables.h"

namespace mmsm {
namespace {

struct Quantity {
  const char* table;
  const char* column;
};

constexpr std::array<Quantity, 6> quantities{{{"entropy", "rate"},
                                              {"committor-by-size", "forward"},
                                              {"nucleus", "critical_nucleus"},
                                              {"nucleus", "rate"},
                                              {"aggregation-answer", "number_mean"},
                                              {"aggregation-answer", "weight_mean"}}};

/// The quantities that `estimate` has, one below the other, with the values of `own`.
Table stacked(const Tables& estimate, const Tables& tables) {
  Table::Reals values;
  for (const auto& [table, column] : quantities) {
    if (!estimate.contains(table)) continue;
    const Index rows = estimate.at(table).rows();
    const Table::Reals part = tables.at(table).rows() == rows ? tables.at(table).reals(column)
                                                              : Table::Reals(rows, missing);
    values.insert(values.end(), part.begin(), part.end());
  }
  return {{"value", std::move(values)}};
}

}  // namespace

void add_mechanism_errors(const Context& context, const Bootstrap& bootstrap,
                          const Prediction& prediction, const RouteOptions& route, Index halfway,
                          Tables& tables) {
  PropagateOptions solving = prediction.solving;
  solving.accuracy = {false, tolerance_of_spread(*prediction.model())};
  const auto statistic = [&](const Context& inner, const std::shared_ptr<const Model>& model) {
    const auto solution = std::make_shared<const Solution>(propagate(inner, model, solving));
    Tables drawn;
    if (tables.contains("entropy")) drawn["entropy"] = Entropy(solution, 0).rates(inner);
    if (tables.contains("nucleus")) {
      const Committors committors(inner, solution, route);
      drawn["committor-by-size"] = committor_size_table(inner, committors, halfway);
      drawn["nucleus"] = rate_table(inner, committors, std::span(&halfway, 1));
    }
    if (tables.contains("aggregation-answer"))
      drawn["aggregation-answer"] =
          aggregation_table(yield_table(inner, *solution, aggregation_sums), missing);
    return stacked(tables, drawn);
  };
  // Some of these have no value at some steps, such as a mean size before any cluster has formed.
  const Table errors =
      bootstrap.with_errors(context.quiet(), stacked(tables, tables), {"value"}, statistic);
  Index next = 0;
  for (const auto& [table, column] : quantities) {
    if (!tables.contains(table)) continue;
    Table& widened = tables.at(table);
    Table::Reals deviations;
    for (const Index end = next + widened.rows(); next < end; ++next)
      deviations.push_back((errors.reals("value_high")[next] - errors.reals("value_low")[next]) /
                           2);
    widened.add_column(std::string(column) + "_sd", std::move(deviations));
  }
}

}  // namespace mmsm
