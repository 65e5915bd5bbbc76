#include "study/trust.h"

#include <algorithm>

#include "core/text.h"
#include "propagate/named_conditions.h"
#include "selection/checks.h"
#include "study/aggregation.h"

namespace mmsm {
namespace {

/// An interval wider than this no longer says whether assembly went well.
constexpr double widest_useful = 0.3;

Index frames_of(const Prediction& prediction, Index step) {
  return step * prediction.model()->basis().step_frames();
}

std::string longer_runs(const Prediction& prediction, Index step) {
  const Index frames =
      frames_of(prediction, std::max(step, 3 * longest_run_steps(prediction.model()->basis())));
  return fmt::format("continue a few of the runs to about {} frames", rounded_up(frames));
}

TrustLimit forecast_limit(const Forecast& forecast, const Prediction& prediction) {
  const ModelBasis& basis = prediction.model()->basis();
  if (forecast.step == 0) {
    return {longest_run_steps(basis) + 1,
            fmt::format("with {} of one kind, no run can be held out to test the model",
                        basis.counts->runs.size() < 4 ? "so few runs" : "fewer than three runs"),
            "add runs like these, with other seeds, to make about ten"};
  }
  if (!forecast.failed()) return {};
  return {forecast.step,
          fmt::format("the model does not forecast its own runs: at time {:g} it misses {} by "
                      "{:.2f}, where noise explains {:.2f}",
                      prediction.solution->time_of(forecast.step), forecast.selector, forecast.miss,
                      forecast.noise),
          "check that all runs have the same conditions, give the bonds a second cutoff, or save "
          "frames more often"};
}

TrustLimit interval_limit(const Prediction& prediction, const AnswerYields& yields,
                          const std::string& selector) {
  if (!yields.widened.has_column(selector + "_low")) return {};
  const auto width = [&](const Table& table, Index row) {
    return table.reals(selector + "_high")[row] - table.reals(selector + "_low")[row];
  };
  Index row = 0;
  while (row < yields.widened.rows() && width(yields.widened, row) <= widest_useful) ++row;
  if (row == yields.widened.rows()) return {};
  const Index step = yields.widened.integers("step")[row];
  const std::string wide =
      fmt::format("{} is no longer known within {}", selector, widest_useful / 2);
  if (width(yields.sampled, row) < 0.7 * width(yields.widened, row)) {
    return {step, wide + ", as models that forecast the runs equally well disagree",
            longer_runs(prediction, step)};
  }
  if (prediction.model()->basis().aging.exponent > 0) {
    return {step,
            wide + ", as clusters grow sturdier with time, and no run shows how long that goes on",
            longer_runs(prediction, step)};
  }
  return {step, wide + ", as the runs show too few of the events that decide it", ""};
}

/// Whether the user, by naming a range of sizes far past those seen, says that growth goes on.
bool expects_growth(const StateSpace& states, const std::string& target, Id largest_seen) {
  const std::vector<Id> named = select_set(states, target, "target");
  return states.size_of(named.back()) >= 2 * largest_seen &&
         states.size_of(named.front()) <= largest_seen;
}

TrustLimit size_limit(const Prediction& prediction, const std::string& given_target) {
  const Counts& counts = *prediction.model()->basis().counts;
  const StateSpace& states = counts.states;
  const Id seen = counts.largest_seen();
  if (seen == states.largest_size() && has_single_product(counts)) return {};
  const bool expected = !given_target.empty() && expects_growth(states, given_target, seen);
  for (const Snapshot& kept : prediction.solution->kept) {
    const double at_end = share_above(states, kept.mass, 9 * states.largest_size() / 10);
    if (at_end > 0.1 || (!expected && share_above(states, kept.mass, seen) > 0.25)) {
      return {kept.step,
              fmt::format("clusters outgrow the largest that any run shows, which has {} subunits",
                          seen),
              longer_runs(prediction, kept.step)};
    }
  }
  return {};
}

/// Counted reactions hold at other concentrations only if the lag is short.
TrustLimit concentration_limit(const Context& context, const Prediction& prediction) {
  const Model& model = *prediction.model();
  const Conditions& conditions = prediction.solving.conditions;
  if (model.options().estimator != Estimator::mass_action ||
      (conditions.concentration <= 1.1 && !conditions.open()))
    return {};
  for (const Check& check : check_model(context.quiet(), model)) {
    if (check.name != "growth_per_lag" || !check.failed()) continue;
    return {1,
            "clusters grow several times between frames, so the rates hold only at the "
            "concentrations that were run",
            "add runs at this concentration, or save frames more often"};
  }
  return {};
}

/// Where states split the events finely, much of the growth that can happen is in no run. A model
/// of counted reactions lacks it, and strands mass ever more as time goes on.
TrustLimit sparseness_limit(const Prediction& prediction) {
  constexpr double most_unforeseen = 0.45;
  const ModelBasis& basis = prediction.model()->basis();
  const bool by_size_alone = basis.states->one_per_makeup() && !basis.states->is_mixture();
  if (basis.options.estimator != Estimator::mass_action || by_size_alone) return {};
  const double share = unforeseen_share(*basis.counts);
  if (share <= most_unforeseen) return {};
  return {
      longest_run_steps(basis) + 1,
      fmt::format("there are so many states that {:.0f}% of the growth in a run is by reactions "
                  "that no other run shows, so many more are missing",
                  100 * share),
      "add runs, or leave out of the state the types or bonds that make no difference"};
}

/// Up to a quarter of the runs' range past it, the intervals can be left to speak.
TrustLimit setting_limit(const Prediction& prediction) {
  const ModelBasis& basis = prediction.model()->basis();
  for (const Stage& stage : stages_of(basis, prediction.solving.conditions)) {
    for (Index p = 0; p < basis.parameters.count(); ++p) {
      const Parameter& own = basis.parameters.list[p];
      if (std::abs(own.position(stage.setting[p])) <= 1.5) continue;
      return {stage.step + 1,
              fmt::format("{}={} is far outside the runs' range, {} to {}", own.name,
                          stage.setting[p], own.low, own.high),
              fmt::format("add runs near {}={}", own.name, stage.setting[p])};
    }
  }
  return {};
}

TrustLimit range_limit(const Prediction& prediction) {
  const Trust& trust = prediction.solution->trust;
  if (trust.left_range_at < 0) return {};
  return {trust.left_range_at,
          fmt::format("the monomer fraction reaches {:.2g}, which the runs hardly sample",
                      trust.left_range_fraction),
          ""};
}

}  // namespace

TrustLimit trust_limit(const Context& context, const Choice& choice, const Prediction& prediction,
                       const AnswerYields& yields, const std::string& target, bool target_given) {
  std::vector<TrustLimit> limits{forecast_limit(choice.best().forecast, prediction),
                                 concentration_limit(context, prediction),
                                 range_limit(prediction),
                                 setting_limit(prediction),
                                 sparseness_limit(prediction),
                                 size_limit(prediction, target_given ? target : "")};
  const std::string followed = "n1," + target;
  for (const std::string_view selector : split(followed, ',')) {
    TrustLimit wide = interval_limit(prediction, yields, std::string(selector));
    // A failed forecast widens the interval, and is then the cause to name.
    if (choice.best().forecast.failed()) wide = {wide.step, limits[0].reason, limits[0].remedy};
    limits.push_back(std::move(wide));
  }
  TrustLimit first;
  for (TrustLimit& limit : limits) {
    if (limit.step && *limit.step < first.step.value_or(prediction.solution->steps() + 1))
      first = std::move(limit);
  }
  return first;
}

}  // namespace mmsm
