#include "selection/validation.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "models/binned/binned_estimator.h"
#include "models/sampling.h"
#include "selection/auto_bins.h"
#include "selection/fit.h"
#include "uncertainty/error_bars.h"

namespace mmsm {
namespace {

/// The same counts under the other estimator, or the same one.
std::shared_ptr<const Model> estimated_as(const Context& context, const Model& model,
                                          Estimator estimator) {
  ModelBasis basis = model.basis();
  basis.options.estimator = estimator;
  basis.options.edges = estimator == Estimator::binned ? cross_validated_edges(context, basis)
                                                       : std::vector<double>();
  return Builder(context, std::move(basis)).build(context);
}

/// Solves, and turns the solution's own warnings into a check.
Solution solve_checked(const Context& context, const std::shared_ptr<const Model>& model,
                       PropagateOptions solving, Check& check) {
  Context listening = context;
  const std::vector<std::string>& known = model->basis().caveats;
  listening.on_message = [&](Level /*level*/, const std::string& message) {
    if (std::find(known.begin(), known.end(), message) != known.end()) return;
    check.problem
        .append(check.problem.empty() ? "the long-time prediction is not supported: " : "; also, ")
        .append(message);
  };
  solving.horizon = {solving.horizon.steps, {}, 41, true};
  Solution solution = propagate(listening, model, solving);
  check.value = static_cast<double>(
      solution.trust.left_range_at < 0 ? solution.steps() : solution.trust.left_range_at);
  check.limit = static_cast<double>(solution.steps());
  return solution;
}

/// The two estimators err in different ways, so a gap beyond the noise shows a bias that a
/// bootstrap cannot see.
Check check_bias(const Context& context, const Solution& solution, PropagateOptions solving,
                 Index replicates) {
  const Model& model = *solution.model;
  const bool binned = model.options().estimator == Estimator::binned;
  const std::string name = headline_selections(*model.basis().counts).back().name;
  solving.horizon = {solution.steps(), solution.steps_or_kept({})};
  Check check{"bias", missing, missing, ""};
  try {
    const Solution other =
        propagate(context,
                  estimated_as(context.part(0, 0), model,
                               binned ? Estimator::mass_action : Estimator::binned),
                  solving);
    const std::vector<double> theirs = joint_yield(other, name);
    BootstrapOptions options;
    options.replicates = replicates;
    const Table own =
        yields_with_errors(context, Bootstrap(context, solution.model, options), solving, name);
    // A binned model is no witness where it has no data, or where intermediates have piled up.
    const Index end =
        binned || other.trust.left_range_at < 0 ? solution.steps() : other.trust.left_range_at;
    for (Index row = 0; row < own.rows() && own.integers("step")[row] <= end; ++row) {
      const double gap = std::abs(own.reals(name)[row] - theirs[row]);
      const double limit = std::max(0.02, (binned ? 1.0 : 3.0) * own.reals(name + "_sd")[row]);
      if (gap / limit <= check.value / check.limit) continue;
      check = {"bias", gap, limit, ""};
      if (gap <= limit) continue;
      check.problem = fmt::format(
          "at step {} this model gives {:.3f} for {}, but the {} model gives {:.3f}; one of them "
          "is "
          "biased, and error bars do not cover bias",
          own.integers("step")[row], own.reals(name)[row], name, binned ? "mass-action" : "binned",
          theirs[row]);
    }
  } catch (const Error& error) {
    if (error.fault() == Fault::cancelled || error.fault() == Fault::internal) throw;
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
  std::vector<Id> thin;
  const Id target = largest_populated_state(states, solution.last.mass);
  for (Id state = 0; state < states.count(); ++state) {
    for (Id bin = 0; bin < std::ssize(binned.bins()); ++bin)
      bins_seen[state] += binned.bins()[bin].row_sources[state] == bin ? 1 : 0;
    for (const Snapshot& kept : solution.kept)
      peak[state] = std::max(peak[state], kept.mass[state]);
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
  std::string text;
  for (const Check& check : checks) {
    if (!check.problem.empty()) text += fmt::format("\n- {}.", check.problem);
  }
  text.insert(0, text.empty()
                     ? fmt::format("Every check passed for the prediction up to step {}.", steps)
                     : fmt::format("Treat the prediction up to step {} with caution:", steps));
  text += fmt::format(
      "\nSuggested lag: {}{}.", suggested,
      !lags_tested ? " (no other was tested, which needs the runs themselves and enough frames)"
      : suggested == lag ? ", the present one"
                         : fmt::format(" instead of {}", lag));
  return text;
}

}  // namespace

Validation::Validation(const Context& context, const std::shared_ptr<const Model>& model,
                       const History* history, const PropagateOptions& solving,
                       const ValidationOptions& options) {
  require_between(options.folds, 2, 1000, "the number of folds");
  require_between(options.replicates, 2, 1'000'000, "the number of replicates");
  const Counts& counts = model->counts("validation");
  const Context quiet = context.quiet();
  const bool is_binned = model->options().estimator == Estimator::binned;
  const std::shared_ptr<const Model> binned =
      is_binned ? model : estimated_as(quiet.part(0, 0), *model, Estimator::binned);
  std::vector<Check> all = check_model(quiet.part(0, 0.1), *model);

  if (history != nullptr && history->size() != counts.runs.size()) {
    fail(Fault::bad_argument, "the model is of {} runs, but the history holds {}",
         counts.runs.size(), history->size());
  }
  Index longest = 0;
  for (const RunCounts& run : counts.runs) longest = std::max(longest, run.info.longest_segment());
  const Index most_lag = options.most_lag > 0 ? std::min(options.most_lag, longest - 1)
                                              : std::min(16 * counts.lag, longest / 8);
  lags.suggested_lag = counts.lag;
  if (history != nullptr)
    lags = test_lags(context.part(0.1, 0.4), binned->basis(), *history, most_lag);
  all.insert(all.end(), lags.checks.begin(), lags.checks.end());
  // A longer lag would cost mass action more than it gains.
  const auto crowded = [](const Check& check) {
    return check.name == "growth_per_lag" && check.value > check.limit;
  };
  if (!is_binned)
    lags.suggested_lag = std::any_of(all.begin(), all.end(), crowded)
                             ? std::max<Index>(1, counts.lag / 2)
                             : counts.lag;

  HeldOut tested = test_held_out(context.part(0.4, 0.7), *model, options.folds, options.show);
  held_out = std::move(tested.table);
  all.push_back(tested.check);
  Check long_time{"long_time", missing, missing, ""};
  const Solution solution = solve_checked(context.part(0.7, 0.7), model, solving, long_time);
  all.push_back(long_time);
  all.push_back(check_bias(quiet.part(0.7, 1), solution, solving, options.replicates));
  Check sampling{"state_sampling", 0, 0.02, ""};
  bins = as_binned(*binned, "").bin_table();
  states = state_sampling(as_binned(*binned, ""), solution, sampling);
  all.push_back(sampling);

  checks = check_table(all);
  const bool trusted =
      std::all_of(all.begin(), all.end(), [](const Check& check) { return check.problem.empty(); });
  summary = Table::record({{"trusted", trusted ? 1 : 0},
                           {"suggested_lag", lags.suggested_lag},
                           {"steps", solution.steps()},
                           {"verdict", verdict_of(all, solution.steps(), counts.lag,
                                                  lags.suggested_lag, !lags.checks.empty())}});
}

}  // namespace mmsm
