#include "study/plain_models.h"

#include "count/renumbering.h"
#include "models/binned/binned_model.h"
#include "models/reactions/reaction_table.h"
#include "models/training.h"
#include "propagate/tables.h"
#include "study/aggregation.h"
#include "study/resampling.h"

namespace mmsm {
namespace {

/// With more, the plain models would take most of a study's time.
constexpr Id most_typed_states = 2000;

void predict_with(const Context& context, const StudyRuns& runs, const Answer& answer,
                  const StudyOptions& options, const std::string& suffix, PlainModel& plain,
                  Tables& tables) {
  PropagateOptions solving = runs.solving_for(context.quiet(), plain.model->basis(), options.named);
  solving.horizon = answer.prediction.solving.horizon;
  const Solution& solution = *plain.prediction.emplace(context, plain.model, solving).solution;
  const StateSpace& states = plain.model->states();
  const Id fullest = largest_populated_state(states, solution.last.mass);
  plain.target = !options.route.target.empty() ? options.route.target
                 : fullest < 0                 ? ""
                                               : states.label(fullest);

  const Context quiet = context.part(1, 1).quiet();
  tables["predicted" + suffix] = yield_table(quiet, solution, options.show.value_or("sizes"));
  tables["yields" + suffix] = yield_table(quiet, solution, with_monomers(plain.target));
  tables["sizes" + suffix] = yield_table(quiet, solution, "sizes");
  if (!runs.has_product) {
    tables["aggregation" + suffix] = aggregation_table(
        yield_table(quiet, solution, aggregation_sums),
        runs.basis.options.concentration * solving.conditions.concentration_ratio);
  }
}

}  // namespace

ModelBasis plain_basis(const Context& context, const StudyRuns& runs, const Answer& answer) {
  const Counts& counts = *runs.basis.counts;
  const StateSpace& pooled = answer.model().states();
  if (counts.states.count() <= most_typed_states ||
      pooled.type_names().size() == counts.states.type_names().size())
    return runs.basis;
  context.warn("their {} states would be too many, so they pool the types that are alike",
               counts.states.count());
  return basis_from(std::make_shared<const Counts>(pooled_by_class(counts, alike_types(counts))),
                    runs.basis.options);
}

void solve_binned(const Context& context, const StudyRuns& runs, const ModelBasis& basis,
                  const Answer& answer, const StudyOptions& options, PlainModel& binned,
                  Evidence& evidence, Tables& tables) {
  const ModelBasis plain = without_parameters(basis);
  const std::shared_ptr<Model> model =
      builder_for(context.part(0, 0.3), plain.counts, plain.options).build(context);
  evidence.model_checks = check_and_warn(context.part(0.3, 0.4), *model);
  binned.model = model;
  tables["model"] = model->summary();
  tables["states"] = state_table(plain.counts->states);
  tables["bins"] = as_binned(*model, "").bin_table();

  const PropagateOptions solving = runs.solving_for(context.quiet(), runs.basis, options.named);
  require_sampled_setting(basis, solving.conditions);
  predict_with(context.part(0.4, 0.5), runs, answer, options, "", binned, tables);
  const Context rest = context.part(0.5, 0.5);
  tables["solution"] = solution_summary(rest, *binned.prediction.value().solution);
  tables["yields-observed"] =
      observed_yields(rest.quiet(), basis, solving, with_monomers(binned.target));
  // Other lags are counted from the frames, which have all the types.
  const History history = runs.history.empty() || basis.counts != runs.basis.counts
                              ? History()
                              : at_nearest_setting(basis, runs.history);
  // The tests need no longer lags than these, and each lag takes a new count.
  ValidationOptions testing;
  if (is_large(*model)) testing.most_lag = 4 * plain.counts->lag;
  evidence.test_on_runs(context.part(0.5, 1), *model, *model, history.empty() ? nullptr : &history,
                        testing);
}

void solve_counted(const Context& context, const StudyRuns& runs, const ModelBasis& basis,
                   const Answer& answer, const StudyOptions& options, PlainModel& counted,
                   Tables& tables) {
  BuildOptions building = basis.options;
  building.estimator = Estimator::mass_action;
  building.edges.clear();
  building.empty_rows = EmptyRows::nearest;
  const std::shared_ptr<Model> model =
      builder_for(context.part(0, 0.2), basis.counts, building).build(context);
  check_and_warn(context.part(0.2, 0.4), *model);
  counted.model = model;
  tables["reactions"] = reaction_table(as_mass_action(*model, ""));
  predict_with(context.part(0.4, 1), runs, answer, options, "-mass-action", counted, tables);
}

void add_validation(Evidence evidence, const PlainModel& binned, const PlainModel& counted,
                    Tables& tables) {
  evidence.solution = binned.prediction.value().solution;
  evidence.solution_warnings = binned.prediction.value().warnings;
  if (counted.prediction) {
    evidence.other = counted.prediction->solution;
  } else {
    evidence.obstacle = "there is no mass-action prediction";
  }
  Validation validation(std::move(evidence), *binned.model);
  tables["validation"] = std::move(validation.summary);
  tables["checks"] = std::move(validation.checks);
  tables["held-out"] = std::move(validation.held_out);
  if (!validation.lags.timescales.columns().empty())
    tables["timescales"] = std::move(validation.lags.timescales);
}

}  // namespace mmsm
