#include "uncertainty/model_error.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "models/reactions/calibrated/calibration.h"
#include "models/training.h"

namespace mmsm {
namespace {

/// Half the width of a 95% interval, as a share of how far a yield has moved since the runs ended.
/// Runs in which no bond remembers its age show no sign of such an error.
double share_in_doubt(const Model& model) {
  const auto& fit = model.basis().fit;
  if (!model.basis().counts) return 0;
  return !fit || fit->persistence.contact > 0 || model.states().has_fresh() ? 0.2 : 0;
}

Index last_attested(const Solution& solution) {
  const ModelBasis& basis = solution.model->basis();
  return std::min(solution.steps(),
                  basis.calibration ? basis.calibration->attested_steps : attested_steps(basis));
}

}  // namespace

double model_error_at_end(const Context& context, const Solution& solution, const Yield& yield) {
  const Snapshot known = solution.at(context, last_attested(solution));
  return share_in_doubt(*solution.model) *
         std::abs(solution.shown(yield, solution.last) / solution.last.total() -
                  solution.shown(yield, known) / known.total());
}

Table with_model_error(const Context& context, const Table& yields, const Solution& solution,
                       std::string_view show, double level) {
  const Model& model = *solution.model;
  const Index end = last_attested(solution);
  const Snapshot at_end = solution.at(context, end);
  // Other levels scale it as a logistic distribution would.
  const double share = share_in_doubt(model) * std::log((1 + level) / (1 - level)) / std::log(39.0);
  std::map<std::string, Table::Reals> widened;
  for (const Yield& column : shown_columns(context.quiet(), model, show)) {
    const std::string& name = column.apart.name;
    if (!yields.has_column(name)) continue;
    // A mean over the mass lies among its weights.
    double least = 0;
    double most = 1;
    for (const double weight : column.apart.shares) {
      least = std::min(least, weight);
      if (weight > 1 + 1e-9) most = infinity;
    }
    const double known = solution.shown(column, at_end) / at_end.total();
    Table::Reals& low = widened[name + "_low"] = yields.reals(name + "_low");
    Table::Reals& high = widened[name + "_high"] = yields.reals(name + "_high");
    for (Index row = 0; row < yields.rows(); ++row) {
      if (std::isnan(low[row])) continue;
      const double value = yields.reals(name)[row];
      const double error = yields.integers("step")[row] <= end ? 0 : share * (value - known);
      low[row] = std::max(least, value - std::hypot(std::max(0.0, value - low[row]), error));
      high[row] = std::min(std::max(most, value),
                           value + std::hypot(std::max(0.0, high[row] - value), error));
    }
  }
  Table table;
  for (const Table::Column& column : yields.columns()) {
    const auto found = widened.find(column.name);
    table.add_column(column.name,
                     found == widened.end() ? column.values : Table::Values(found->second));
  }
  return table;
}

}  // namespace mmsm
