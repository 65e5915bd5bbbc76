#include "selection/forecast.h"

#include "models/training.h"
#include "selection/held_out.h"

namespace mmsm {
namespace {

constexpr Index forecast_draws = 12;
constexpr Index held_out_folds = 4;
/// With fewer, nothing shows how much runs scatter.
constexpr Index fewest_runs = 3;

Forecast second_halves(const Context& context, const Estimation& early, const std::string& target) {
  MissOptions comparing{target, 0.5};
  for (Index k = 0; k < forecast_draws; ++k) {
    Random random(0, k);
    comparing.draws.push_back(early.draw(context, random));
  }
  const Miss miss = largest_miss(context, *early.build(context, {}), comparing);
  Check check{"forecast", miss.gap, miss.limit, ""};
  if (miss.runs < fewest_runs) {
    check = {
        "forecast", missing, missing,
        "with fewer than three runs of a kind, the model cannot be tested; add runs like these, "
        "with other seeds, to make about ten"};
  } else if (miss.first_failure >= 0) {
    check.problem = fmt::format(
        "the model does not forecast its own runs: fitted to their first halves, it gives {:.3g} "
        "for {} at step {}, where they have {:.3g}; run for longer, so that the slow changes show",
        miss.predicted, miss.quantity, miss.step, miss.observed);
  }
  return {check, miss};
}

}  // namespace

Forecast test_forecast(const Context& context, const Model& model, const std::string& target) {
  const Context quiet = context.quiet();
  Forecast forecast{{"forecast", missing, missing, ""}};
  try {
    const auto early =
        Builder(quiet.part(0, 0), model).estimation().of_first_halves(quiet.part(0, 0.8));
    if (early) {
      forecast = second_halves(quiet.part(0.8, 1), *early, target);
    } else {
      forecast.check = test_held_out(quiet, model, held_out_folds, "").check;
    }
  } catch (const Error& error) {
    if (error.fault() != Fault::bad_input && error.fault() != Fault::numerical) throw;
    forecast.check.problem = fmt::format(
        "the model cannot be tested, as part of the runs gives none ({}); run for longer",
        error.what());
  }
  forecast.check.name = "forecast";
  forecast.check.from_step = longest_run_steps(model.basis()) + 1;
  return forecast;
}

}  // namespace mmsm
