#include "experiment/signal_summary.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "experiment/equilibrium.h"
#include "models/reactions/mass_action_law.h"

namespace mmsm {
namespace {

/// The exponent is the slope between this factor above a concentration and below it.
constexpr double neighbour = 1.05;

/// When it first gets halfway from its start to its value at the horizon.
double half_time_of(const SignalCurve& curve, double horizon) {
  const double start = curve.at(0);
  const double rise = curve.at(horizon) - start;
  if (!(std::abs(rise) > 1e-9)) return missing;
  const auto reached = [&](double time) { return (curve.at(time) - start) / rise >= 0.5; };
  double low = 0;
  double high = horizon;
  for (const double node : curve.nodes()) {
    if (node >= high) break;
    (reached(node) ? high : low) = node;
  }
  for (int round = 0; round < 50; ++round) {
    const double middle = (low + high) / 2;
    (reached(middle) ? high : low) = middle;
  }
  return high;
}

/// Where the steepest tangent meets the level of the start.
double lag_time_of(const SignalCurve& curve, double half_time, double horizon) {
  constexpr int pieces = 1000;
  if (std::isnan(half_time)) return missing;
  const double start = curve.at(0);
  const double sign = curve.at(half_time) > start ? 1 : -1;
  const double width = std::min(horizon, 3 * half_time) / (pieces + 1);
  double steepest = 0;
  double lag = 0;
  for (int k = 0; k < pieces; ++k) {
    const double slope = (curve.at((k + 1) * width) - curve.at(k * width)) / width;
    if (sign * slope <= steepest) continue;
    steepest = sign * slope;
    lag = k * width - (curve.at(k * width) - start) / slope;
  }
  return std::max(0.0, lag);
}

Table summary_row(const Context& context, const MassActionModel& model, const Yield& signal,
                  const Equilibrium& equilibrium, const Solution& solved) {
  const double concentration = solved.conditions.concentration_ratio;
  const auto horizon = static_cast<double>(solved.steps());
  const std::vector<double> constants = constants_of(model);
  const auto curve_at = [&](double factor) {
    return SignalCurve(context,
                       {model, constants, solved.checkpoints.front().mass, concentration * factor},
                       signal, horizon, solved.accuracy.integration());
  };
  const SignalCurve curve = curve_at(1);
  const double half_time = half_time_of(curve, horizon);
  const double ratio =
      half_time_of(curve_at(neighbour), horizon) / half_time_of(curve_at(1 / neighbour), horizon);
  const double step = model.basis().lag_time;
  return Table::record({{"steps", solved.steps()},
                        {"final", curve.at(horizon)},
                        {"lag_time", step * lag_time_of(curve, half_time, horizon)},
                        {"half_time", step * half_time},
                        {"exponent", std::log(ratio) / (2 * std::log(neighbour))},
                        {"equilibrium", equilibrium.of(context, signal, concentration)}});
}

Table summary_of(const Context& context, const MassActionModel& model, const Yield& signal,
                 std::span<const Solution> solutions) {
  const Equilibrium equilibrium(model, solutions.front().checkpoints.front().mass);
  std::vector<Table> rows(solutions.size());
  double critical = missing;
  parallel_for(context, "summarising", std::ssize(rows) + 1, [&](Index k, const Context& inner) {
    if (k == 0) critical = equilibrium.critical_concentration(inner);
    if (k > 0) rows[k - 1] = summary_row(inner, model, signal, equilibrium, solutions[k - 1]);
  });
  Table table;
  for (const Table& row : rows) table.add_rows(row);
  table.add_column("critical_concentration", Table::Reals(rows.size(), critical));
  return table;
}

}  // namespace

Table signal_summary(const Context& context, const std::shared_ptr<const Model>& model,
                     const Bootstrap* bootstrap, const PropagateOptions& options,
                     const NamedConditions& named, std::vector<double> concentrations,
                     const std::string& signal) {
  const MassActionModel& reactions = as_mass_action(*model, "a summary of a signal");
  const Yield yield = signal_named(context, reactions, signal);
  if (concentrations.empty()) concentrations = {options.conditions.concentration_ratio};
  std::vector<Solution> solutions(concentrations.size());
  parallel_for(
      context.part(0, 0.1), "solving", std::ssize(solutions), [&](Index k, const Context& inner) {
        PropagateOptions one = options;
        one.conditions.concentration_ratio = concentrations[k];
        one = under(inner, model->basis(), std::move(one), named);
        if (one.conditions.open() || !one.conditions.protocol.empty())
          fail(Fault::bad_argument, "a summary of a signal is for a closed system at one setting");
        one.horizon = {one.horizon.steps, {}, 1};
        solutions[k] = propagate(
            inner.within(fmt::format("at concentration {}", concentrations[k])), model, one);
      });

  Table table{{"concentration", concentrations}};
  table.add_columns(summary_of(context.part(0.1, 0.2), reactions, yield, solutions));
  std::vector<std::string> known;
  for (const std::string name :
       {"final", "lag_time", "half_time", "exponent", "equilibrium", "critical_concentration"}) {
    if (std::ranges::any_of(table.reals(name), [](double value) { return !std::isnan(value); }))
      known.push_back(name);
  }
  if (std::ranges::any_of(table.reals("equilibrium"),
                          [](double value) { return std::isnan(value); }))
    context.warn("{} has not come to rest in {:g} steps, so it has no equilibrium", signal,
                 end_of_time);
  if (bootstrap == nullptr) return table;
  return bootstrap->with_errors(
      context.part(0.2, 1), table, known,
      [&](const Context& inner, const std::shared_ptr<const Model>& drawn) {
        return summary_of(inner, as_mass_action(*drawn, "a summary of a signal"), yield, solutions);
      });
}

}  // namespace mmsm
