#include "study/prediction.h"

#include <algorithm>

#include "models/training.h"
#include "propagate/crossing.h"
#include "propagate/tables.h"
#include "uncertainty/error_bars.h"

namespace mmsm {
namespace {

/// Enough for a figure or an error bar, and several times faster than the default.
constexpr double figure_tolerance = 1e-4;

PropagateOptions roughened(PropagateOptions options) {
  options.accuracy.tolerance = std::max(options.accuracy.tolerance, figure_tolerance);
  return options;
}

}  // namespace

Prediction::Prediction(const Context& context, const std::shared_ptr<const Model>& model,
                       PropagateOptions options)
    : solving(std::move(options)) {
  Context listening = context;
  listening.on_message = [&](Level level, const std::string& message) {
    if (level == Level::warning) warnings.push_back(message);
    if (context.on_message) context.on_message(level, message);
  };
  solution = std::make_shared<const Solution>(propagate(listening, model, solving));
  solving.horizon.steps = solution->steps();
}

Index Prediction::step_at_progress(const Context& context, double share) const {
  const Table summary = solution_summary(context, *solution);
  const double first = summary.reals("first_monomer_fraction").front();
  const double last = summary.reals("last_monomer_fraction").front();
  if (!(last < first - 1e-9)) return 0;
  return first_step_below(context, *solution, first + share * (last - first))
      .value_or(solution->steps());
}

Table Prediction::resampled(const Context& context, const BootstrapOptions& resampling,
                            std::string_view show, bool rough) const {
  const Bootstrap bootstrap(context.part(0, 0), model(), resampling);
  return yields_with_errors(context, bootstrap, *solution, rough ? roughened(solving) : solving,
                            show);
}

Table Prediction::sweep(const Context& context, std::span<const double> concentrations,
                        std::string_view show) const {
  PropagateOptions options = roughened(solving);
  options.horizon.at = {solution->steps()};
  return sweep_table(context, model(), options, concentrations, show);
}

Table Prediction::observed(const Context& context, std::string_view show) const {
  const ModelBasis& basis = model()->basis();
  const double concentration = solving.conditions.concentration * basis.reference_concentration();
  return training_yields(context, *basis.counts,
                         runs_like(*basis.counts, concentration, solving.start), show);
}

}  // namespace mmsm
