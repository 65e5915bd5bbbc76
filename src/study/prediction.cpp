#include "study/prediction.h"

#include <algorithm>

#include "models/training.h"
#include "propagate/crossing.h"
#include "propagate/tables.h"
#include "uncertainty/error_bars.h"

namespace mmsm {
namespace {

PropagateOptions roughened(PropagateOptions options, double tolerance) {
  options.accuracy.tolerance = std::max(options.accuracy.tolerance, tolerance);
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

Table Prediction::resampled(const Context& context, const Bootstrap& bootstrap,
                            std::string_view show, double tolerance) const {
  return yields_with_errors(context, bootstrap, *solution, roughened(solving, tolerance), show);
}

Table Prediction::sweep(const Context& context, std::span<const double> concentrations,
                        std::string_view show, double tolerance) const {
  PropagateOptions options = roughened(solving, tolerance);
  options.horizon.at = {solution->steps()};
  std::vector<std::string> said;
  Context listening = context;
  listening.on_message = [&](Level /*level*/, const std::string& message) {
    const auto repeats = [&](const std::string& warning) { return message.ends_with(warning); };
    if (std::ranges::none_of(warnings, repeats)) said.push_back(message);
  };
  Solution end = *solution;
  end.kept = {end.last};
  Table table = sweep_table(listening, model(), options, {}, concentrations, show, &end);
  if (!said.empty()) {
    context.warn(
        "{}{}", said.back(),
        said.size() > 1
            ? ". Other concentrations have such warnings too, which a sweep by propagate lists"
            : "");
  }
  return table;
}

Table observed_yields(const Context& context, const ModelBasis& basis,
                      const PropagateOptions& solving, std::string_view show) {
  const double concentration =
      solving.conditions.concentration_ratio * basis.reference_concentration();
  std::vector<Index> runs = runs_like(basis, concentration, solving.start);
  if (!solving.conditions.protocol.empty()) runs.clear();
  return training_yields(context, basis, runs, show);
}

}  // namespace mmsm
