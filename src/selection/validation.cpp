#include "selection/validation.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "models/binned/binned_estimator.h"
#include "models/sampling.h"
#include "models/training.h"
#include "propagate/named_conditions.h"
#include "selection/auto_bins.h"
#include "selection/fit.h"
#include "uncertainty/error_bars.h"

namespace mmsm {
namespace {

/// The same counts, or those of one setting, under another estimator.
std::shared_ptr<const Model> estimated_as(const Context& context, const Model& model,
                                          Estimator estimator) {
  ModelBasis basis = without_parameters(basis_from(model.basis().counts, model.options()));
  basis.options.estimator = estimator;
  basis.options.edges = estimator == Estimator::binned ? cross_validated_edges(context, basis)
                                                       : std::vector<double>();
  return Builder(context, std::move(basis)).build(context);
}

/// Turns the solution's own warnings into a check.
Check check_long_time(const Solution& solution, const std::vector<std::string>& warnings) {
  const Index left = solution.coverage.left_range_at;
  Check check{"long_time", static_cast<double>(left < 0 ? solution.steps() : left),
              static_cast<double>(solution.steps()), ""};
  for (const std::string& message : warnings) {
    if (std::ranges::count(solution.model->basis().caveats, message) > 0) continue;
    check.problem
        .append(check.problem.empty() ? "the long-time prediction is not supported: " : ". Also, ")
        .append(message);
  }
  return check;
}

/// The two estimators err in different ways, so a gap beyond the noise shows a bias that a
/// bootstrap cannot see.
Check check_bias(const Evidence& evidence) {
  Check check{"bias", missing, missing, evidence.obstacle};
  if (!evidence.obstacle.empty()) return check;
  const Model& model = *evidence.solution->model;
  const bool binned = model.discrete();
  const std::string name = headline_selections(*model.basis().counts).back().name;
  const std::vector<double> theirs = joint_yield(*evidence.other, name);
  const Table& resampled = evidence.resampled;
  // A binned model is no witness where it has no data, or where intermediates have piled up.
  const Index left = evidence.other->coverage.left_range_at;
  const Index end = binned || left < 0 ? evidence.solution->steps() : left;
  for (Index row = 0; row < resampled.rows() && resampled.integers("step")[row] <= end; ++row) {
    const double gap = std::abs(resampled.reals(name)[row] - theirs[row]);
    const double limit = std::max(0.02, (binned ? 1.0 : 3.0) * resampled.reals(name + "_sd")[row]);
    if (gap / limit <= check.value / check.limit) continue;
    check = {"bias", gap, limit, ""};
    if (gap <= limit) continue;
    check.problem = fmt::format(
        "at step {} this model gives {:.3f} for {}, but the {} model gives {:.3f}; one of them "
        "is biased, and error bars do not cover bias",
        resampled.integers("step")[row], resampled.reals(name)[row], name,
        binned ? "mass-action" : "binned", theirs[row]);
  }
  return check;
}

Table state_sampling(const BinnedModel& binned, const Solution& solution, Check& check) {
  const StateSpace& states = binned.states();
  const Counts& counts = *binned.basis().counts;
  Table::Integers exits(states.count(), 0);
  for (const RunCounts& run : counts.runs) {
    for (const Transition& t : run.transitions) exits[t.from] += t.from != t.to ? t.events : 0;
  }
  for (Index& seen : exits)
    seen = std::llround(separate_events(static_cast<double>(seen), counts.lag));
  Table::Integers bins_seen(states.count(), 0);
  Table::Reals peak(states.count(), 0.0);
  const std::vector<Yield> shown =
      as_shown(solution.model->basis(), select_columns(Context(), states, "states"));
  const auto mass_in = [&](const Snapshot& kept, Id state) {
    return solution.model->basis().has_counted_states() ? kept.mass[state]
                                                        : shown[state].apart.sum(kept.mass);
  };
  std::vector<double> last;
  last.reserve(states.count());
  for (Id state = 0; state < states.count(); ++state) last.push_back(mass_in(solution.last, state));
  std::vector<Id> thin;
  const Id target = largest_populated_state(states, last);
  for (Id state = 0; state < states.count(); ++state) {
    for (Id bin = 0; bin < std::ssize(binned.bins()); ++bin)
      bins_seen[state] += binned.bins()[bin].row_sources[state] == bin ? 1 : 0;
    for (const Snapshot& kept : solution.kept)
      peak[state] = std::max(peak[state], mass_in(kept, state));
    if (state != target && peak[state] > check.limit && exits[state] < 5) thin.push_back(state);
    if (state != target && exits[state] < 5) check.value = std::max(check.value, peak[state]);
  }
  if (!thin.empty()) {
    check.problem = fmt::format(
        "these states hold over 2% of the predicted mass, but were seen to change fewer than 5 "
        "times: {}; continue runs that hold them",
        states.labels(thin));
  }
  Table table = states.table();
  table.add_column("mass", counts.mean_mass());
  table.add_column("exits", exits);
  table.add_column("bins_seen", bins_seen);
  table.add_column("predicted_peak", peak);
  return table;
}

std::string verdict_of(const std::vector<Check>& checks, Index steps, Index lag, Index suggested,
                       bool lags_tested) {
  std::string failed;
  std::string not_run;
  for (const Check& check : checks) {
    if (check.failed()) failed += fmt::format("\n- {}.", check.problem);
    if (!check.ran())
      not_run +=
          fmt::format("\n- the check '{}' was not run: {}.", check.name, check.explanation());
  }
  std::string text =
      !failed.empty() ? fmt::format("Treat the prediction up to step {} with caution:", steps)
      : !not_run.empty()
          ? fmt::format(
                "No check failed for the prediction up to step {}, but not all could be run:",
                steps)
          : fmt::format("Every check passed for the prediction up to step {}.", steps);
  text += failed + not_run;
  text += fmt::format(
      "\nSuggested lag: {}{}.", suggested,
      !lags_tested ? " (no other was tested, which needs the runs themselves and enough frames)"
      : suggested == lag ? ", the present one"
                         : fmt::format(" instead of {}", lag));
  return text;
}

}  // namespace

void Evidence::test_on_runs(const Context& context, const Model& model, const Model& binned,
                            const History* history, const ValidationOptions& options) {
  const Counts& counts = model.counts("validation");
  if (history != nullptr && history->size() != counts.runs.size()) {
    fail(Fault::bad_argument, "the model is of {} runs, but the history holds {}",
         counts.runs.size(), history->size());
  }
  Index longest = 0;
  for (const RunCounts& run : counts.runs) longest = std::max(longest, run.info.longest_segment());
  const Index most_lag = options.most_lag > 0 ? std::min(options.most_lag, longest - 1)
                                              : std::min(16 * counts.lag, longest / 8);
  lags.suggested_lag = counts.lag;
  if (history != nullptr) {
    lags = test_lags(context.part(0, 0.5), binned.basis(),
                     at_nearest_setting(model.basis(), *history), most_lag);
  }
  held_out = test_held_out(context.part(0.5, 1), model, options.folds, options.show);
}

Validation::Validation(Evidence evidence, const Model& binned)
    : lags(std::move(evidence.lags)), held_out(std::move(evidence.held_out.table)) {
  const Solution& solution = *evidence.solution;
  const Index lag = solution.model->basis().counts->lag;
  std::vector<Check> all = evidence.model_checks;
  // A longer lag would cost mass action more than it gains.
  const auto crowded = [](const Check& check) {
    return check.name == "growth_per_lag" && check.value > check.limit;
  };
  if (!solution.model->discrete())
    lags.suggested_lag = std::ranges::any_of(all, crowded) ? std::max<Index>(1, lag / 2) : lag;

  all.insert(all.end(), lags.checks.begin(), lags.checks.end());
  all.push_back(evidence.held_out.check);
  all.push_back(check_long_time(solution, evidence.solution_warnings));
  all.push_back(check_bias(evidence));
  Check sampling{"state_sampling", 0, 0.02, ""};
  bins = as_binned(binned, "").bin_table();
  states = state_sampling(as_binned(binned, ""), solution, sampling);
  all.push_back(sampling);

  checks = check_table(all);
  summary = Table::record({{"trusted", std::ranges::all_of(all, &Check::passed) ? 1 : 0},
                           {"suggested_lag", lags.suggested_lag},
                           {"steps", solution.steps()},
                           {"verdict", verdict_of(all, solution.steps(), lag, lags.suggested_lag,
                                                  !lags.checks.empty())}});
}

Validation validate(const Context& context, const std::shared_ptr<const Model>& model,
                    const History* history, PropagateOptions solving,
                    const ValidationOptions& options) {
  require_between(options.folds, 2, 1000, "the number of folds");
  require_between(options.replicates, 2, 1'000'000, "the number of replicates");
  const Counts& counts = model->counts("validation");
  const Context quiet = context.quiet();
  if (model->basis().steps_per_lag() > 1) {
    context.warn("the checks take steps of {} frames, the lag of the counts, and report in those",
                 counts.lag);
    BuildOptions building = model->options();
    building.step_is_frame = false;
    if (solving.horizon.steps > 0)
      solving.horizon.steps = (solving.horizon.steps - 1) / counts.lag + 1;
    for (Intervention& change : solving.conditions.interventions) change.step /= counts.lag;
    for (Stage& stage : solving.conditions.protocol) stage.step /= counts.lag;
    const Builder builder(quiet.part(0, 0), basis_from(model->basis().counts, building));
    return validate(context, builder.build(quiet.part(0, 0)), history, solving, options);
  }
  const bool is_binned = model->discrete();
  const std::shared_ptr<const Model> binned =
      is_binned ? model : estimated_as(quiet.part(0, 0), *model, Estimator::binned);
  Evidence evidence;
  evidence.model_checks = check_model(quiet.part(0, 0.1), *model);
  evidence.test_on_runs(context.part(0.1, 0.7), *model, *binned, history, options);

  Context listening = context.part(0.7, 0.7);
  listening.on_message = [&](Level /*level*/, const std::string& message) {
    evidence.solution_warnings.push_back(message);
  };
  solving.horizon = {solving.horizon.steps, {}, 41, true};
  evidence.solution = std::make_shared<const Solution>(propagate(listening, model, solving));
  solving.horizon.steps = evidence.solution->steps();
  try {
    const Context rest = quiet.part(0.7, 1);
    if (!solving.start.empty() && !model->basis().has_counted_states())
      fail(Fault::bad_argument, "the binned model has other states than the start");
    located("the binned model",
            [&] { require_sampled_setting(model->basis(), solving.conditions); });
    evidence.other = std::make_shared<const Solution>(propagate(
        rest.part(0, 0),
        is_binned ? estimated_as(rest.part(0, 0), *model, Estimator::mass_action) : binned,
        solving));
    BootstrapOptions resampling;
    resampling.replicates = options.replicates;
    evidence.resampled =
        yields_with_errors(rest, Bootstrap(rest.part(0, 0), model, resampling), *evidence.solution,
                           solving, headline_selections(counts).back().name);
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled || error.fault() == Fault::internal) throw;
    evidence.obstacle = error.what();
  }
  return {std::move(evidence), *binned};
}

}  // namespace mmsm
