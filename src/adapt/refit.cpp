#include "adapt/refit.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "study/resampling.h"
#include "study/verdict.h"
#include "uncertainty/model_error.h"

namespace mmsm {
namespace {

/// The loop gives up once this many rounds have not moved the frontier, or have left an interval
/// that is narrow enough but cannot be trusted.
constexpr Index patient_rounds = 5;
/// An interval that the constants make less of than this share cannot be narrowed by over 3%.
constexpr double least_share = 0.25;
/// No use of a yield needs it closer than this.
constexpr double finest = 0.0005;

Outcome no_help(const std::string& cause) {
  return {Stop::no_help, fmt::format("It stopped as more runs will not help: {}.", cause)};
}

}  // namespace

Refit::Refit(const Context& context, const History& history, StudyOptions options) {
  Tables unused;
  const StudyRuns runs = count_runs(context.part(0, 0.1), &history, nullptr, options, unused);
  estimate.problem = "no run shows the target";
  try {
    answer = find_answer(context.part(0.1, 0.6), runs, options);
  } catch (const Error& error) {
    if (error.fault() != Fault::bad_input && error.fault() != Fault::numerical) throw;
    estimate.problem = error.what();
    return;
  }
  estimate.frontier = largest_lasting(answer->model());
  target_seen = answer->unreached.empty() && estimate.frontier >= smallest_size_in(answer->target);
  if (!target_seen) return;

  const Context rest = context.part(1, 1);
  yields = resampled(context.part(0.6, 1), answer->prediction, with_monomers(answer->target),
                     options.replicates.value_or(100), options.seed);
  estimate.problem = verdict_on(*answer, {}, yields, "").reason;
  const std::vector<Yield> shown = shown_columns(rest, answer->model(), answer->target);
  estimate.reach = from_constants = 0;
  for (const Yield& yield : shown) {
    const auto last = [&](const char* suffix) {
      return yields.reals(yield.apart.name + suffix).back();
    };
    if (&yield == &shown.front())
      std::tie(estimate.value, estimate.low, estimate.high) =
          std::tuple(last(""), last("_low"), last("_high"));
    const double side = std::max(last("_high") - last(""), last("") - last("_low"));
    const double reach = std::isnan(side) ? 1 : side;
    const double form = model_error_at_end(rest, *answer->prediction.solution, yield);
    estimate.reach = std::max(estimate.reach, reach);
    from_constants =
        std::max(from_constants, std::sqrt(std::max(0.0, reach * reach - form * form)));
  }
}

std::string Refit::checked_problem(const Context& context) const {
  if (!answer || !estimate.problem.empty()) return estimate.problem;
  std::vector<Check> checks = check_model(context.part(0, 0.2), answer->model(), answer->target);
  checks.push_back(test_forecast(context.part(0.2, 1), answer->model(), answer->target).check);
  return verdict_on(*answer, checks, yields, "").reason;
}

Outcome outcome_of(const Context& context, const Refit& refit, const Rounds& rounds,
                   const SamplerOptions& options) {
  const std::string& target = options.study.route.target;
  const auto has_lasted = [&](const auto& holds) {
    return std::ssize(rounds.list) > patient_rounds + 1 &&
           std::ranges::all_of(std::span(rounds.list).last(patient_rounds + 1),
                               [&](const Round& round) { return holds(round.estimate.value()); });
  };
  const Estimate& now = refit.estimate;
  if (!refit.target_seen) {
    if (!has_lasted([&](const Estimate& earlier) { return earlier.frontier >= now.frontier; }))
      return {};
    return no_help(fmt::format(
        "no run shows {}, and for {} rounds no lasting cluster has grown past {} subunits", target,
        patient_rounds, std::max<Index>(1, now.frontier)));
  }

  const double enough = std::max(options.precision, finest);
  if (now.reach > enough && refit.from_constants >= least_share * now.reach) return {};
  const std::string width =
      fmt::format("the interval of {} is within {:.2g} either way", target, now.reach);
  if (const std::string problem = refit.checked_problem(context); !problem.empty()) {
    // Further runs often mend that, as by showing that a new shell does not grow on.
    if (!has_lasted(
            [&](const Estimate& earlier) { return earlier.reach <= 1.5 * now.reach + enough; }))
      return {};
    return no_help(
        fmt::format("{}, but after {} more rounds still {}", width, patient_rounds, problem));
  }
  if (now.reach <= options.precision)
    return {Stop::precision, fmt::format("It stopped at the precision asked for: {}.", width)};
  return no_help(width + ", and the doubt about the rates adds next to nothing to that");
}

}  // namespace mmsm
