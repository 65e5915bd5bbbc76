#include <fmt/format.h>

#include "core/labels.h"
#include "count/bridging.h"
#include "models/binned/binned_model.h"
#include "models/reactions/mass_action_model.h"
#include "models/training.h"
#include "propagate/tables.h"
#include "propagate/yield_map.h"
#include "selection/fit.h"
#include "selection/unlike_runs.h"
#include "study/aggregation.h"
#include "study/runner.h"

namespace mmsm {
namespace {

std::vector<double> labelled_start(const StateSpace& states, const StudyOptions& options) {
  if (options.start_states.empty()) return options.solving.start;
  if (!options.solving.start.empty())
    fail(Fault::bad_argument, "give the start by label or by index, not both");
  std::vector<double> start(states.count(), 0.0);
  for (std::size_t i = 0; i < options.start_states.size(); ++i) {
    const std::vector<Id> named = select_set(states, options.start_states[i], "selector");
    if (named.size() > 1) {
      fail(Fault::bad_argument, "the start needs single states such as {}, but '{}' names {}",
           states.label(named.front()), options.start_states[i], named.size());
    }
    start[named.front()] += options.start_fractions[i];
  }
  return start;
}

}  // namespace

void StudyRunner::count_runs(const Context& context, Tables& tables) {
  const Index lag = options().given.lag.value_or(counts_ ? counts_->lag : 1);
  if (counts_ && lag != counts_->lag) {
    fail(Fault::bad_argument, "the counts are at lag {}, not {}; another lag needs the history",
         counts_->lag, lag);
  }
  if (history_ != nullptr) {
    Counts own = count_bridged(context, *history_, lag, counts_ ? counts_->bridge : 0);
    if (counts_) {
      own = merge(context, *counts_, own);
      history_ = nullptr;  // It is only a part of the runs.
    }
    counts_ = std::make_shared<const Counts>(std::move(own));
  }
  if (history_ != nullptr) tables["inputs"] = run_table(infos_of(*history_));
  warn_of_gel(context, *counts_);
  const StateSpace& states = counts_->states;
  const std::string& target = options().route.target;
  const bool one_product = has_single_product(*counts_);
  study_.has_product = one_product || !target.empty();
  // Mistakes in the options should show before the long work. Growth without end may yet reach a
  // target that no run holds.
  if (!target.empty() && (one_product || names_descriptors(target)))
    select_set(states, target, "selector");
  select_columns(context.quiet(), states, shown());
  solving_ = options().solving;
  solving_.horizon = {solving_.horizon.steps, {}, 201, true};
  solving_.start = labelled_start(states, options());
  basis_ = basis_from(counts_, options().building);
  solving_ = under(context, basis_, std::move(solving_), options().named);
  if (const std::string unlike = unlike_runs_warning(*counts_, basis_.parameters); !unlike.empty())
    context.warn("{}", unlike);
  if (!basis_.parameters.empty()) tables["parameters"] = basis_.parameters.table();
  if (history_ != nullptr) nearest_history_ = at_nearest_setting(basis_, *history_);
}

void StudyRunner::build_binned(const Context& context, Tables& tables) {
  const ModelBasis own = without_parameters(basis_);
  const Builder builder = builder_for(context.part(0, 0.5), own.counts, own.options);
  const std::shared_ptr<Model> model = builder.build(context);
  evidence_.model_checks = check_and_warn(context.part(0.5, 1), *model);
  binned_ = std::make_shared<Subject>(Subject{builder, model});
  tables["model"] = model->summary();
  tables["states"] = state_table(counts_->states);
  tables["bins"] = as_binned(*model, "").bin_table();
}

void StudyRunner::solve_binned(const Context& context, Tables& tables) {
  require_sampled_setting(basis_, solving_.conditions);
  const Prediction& binned = binned_->prediction.emplace(context, binned_->model, solving_);
  solving_ = binned.solving;
  tables["solution"] = solution_summary(context, *binned.solution);
  const std::string& given = options().route.target;
  plain_target_ =
      given.empty() ? std::get<Table::Texts>(tables["solution"].column("target")).front() : given;
  binned_->wanted = with_monomers(plain_target_) + "," + headline_selections(*counts_).back().name;
  add_yields(context, binned, "", tables);
}

Choice StudyRunner::chosen(const Context& context) const {
  GivenChoices given = options().given;
  given.needs_labels = names_descriptors(options().route.target) ||
                       names_descriptors(options().show.value_or("")) ||
                       names_descriptors(options().route.source);
  const ModelBasis& plain = basis_.parameters.empty() ? binned_->model->basis() : basis_;
  try {
    return choose_model(context, plain, history_, given);
  } catch (const Error& error) {
    if (given.estimator || !basis_.parameters.empty() ||
        (error.fault() != Fault::bad_input && error.fault() != Fault::numerical))
      throw;
    context.warn("the answer is the binned model's, as no reaction model suits: {}", error.what());
  }
  given.estimator = Estimator::binned;
  return choose_model(context.part(1, 1), plain, history_, given);
}

bool StudyRunner::is_plain(const Model& model, Estimator estimator) const {
  return model.basis().counts == counts_ && model.options().estimator == estimator;
}

void StudyRunner::find_answer(const Context& context, Tables& tables) {
  const Candidate& best = choice_.emplace(chosen(context.part(0, 0.9))).best();
  if (is_plain(*best.model, Estimator::binned) && solved(binned_)) {
    answer_ = binned_;
  } else {
    if (is_plain(*best.model, Estimator::mass_action))
      check_and_warn(context.part(0.9, 0.9), *best.model);
    answer_ = std::make_shared<Subject>(Subject{best.builder, best.model});
    PropagateOptions solving = solving_;
    if (!solving.start.empty())
      solving.start = carried_over(counts_->states, solving.start, best.model->states());
    answer_->prediction.emplace(context.part(0.9, 1), best.model, std::move(solving));
  }
  const Prediction& answer = *answer_->prediction;
  const Context rest = context.part(1, 1);
  study_.target = options().route.target;
  if (study_.target.empty()) {
    study_.target = default_target(answer, study_.has_product);
  } else {
    select_set(best.model->states(), study_.target, "selector");
  }
  if (!solved(binned_)) {
    solving_.horizon = answer.solving.horizon;
    plain_target_ = study_.target;
  }
  const StateSpace& states = best.model->states();
  const std::string free =
      states.is_mixture() ? fmt::format("{}", fmt::join(states.type_names(), ",")) : "n1";
  if (states.is_mixture()) tables["types"] = type_table(*answer.solution);
  answer_selectors_ = distinct_selectors(
      *best.model,
      fmt::format("{},{},{}", with_monomers(study_.target), options().show.value_or("n1"), free));
  for (const std::string& selector : answer_selectors_) answer_->wanted += "," + selector;
  add_sizes(rest, answer, "-answer", tables);
  tables["candidates"] = choice_->table();
  if (choice_->returns) tables["returns"] = choice_->returns->table();
  add_observed(rest.quiet(), tables);
}

StudyRunner::Subject StudyRunner::built_mass_action(const Context& context) const {
  const auto checked = [&](const Builder& builder, const std::shared_ptr<Model>& model) {
    check_and_warn(context, *model);
    return Subject{builder, model};
  };
  for (const Candidate& candidate : choice_->candidates) {
    if (is_plain(*candidate.model, Estimator::mass_action))
      return checked(candidate.builder, candidate.model);
  }
  BuildOptions building = options().building;
  building.estimator = Estimator::mass_action;
  building.edges.clear();
  building.empty_rows = EmptyRows::nearest;
  const Builder builder = builder_for(context.part(0, 0), counts_, building);
  return checked(builder, builder.build(context));
}

void StudyRunner::solve_mass_action(const Context& context, Tables& tables) {
  if (is_plain(*answer_->model, Estimator::mass_action)) {
    mass_action_ = answer_;
  } else {
    mass_action_ = std::make_shared<Subject>(built_mass_action(context.part(0, 0.3)));
    mass_action_->prediction.emplace(context.part(0.3, 1), mass_action_->model, solving_);
  }
  mass_action_->wanted += fmt::format(",{}", with_monomers(plain_target_));
  tables["reactions"] = as_mass_action(*mass_action_->model, "").reaction_table();
  add_yields(context, *mass_action_->prediction, "-mass-action", tables);
}

double StudyRunner::total_concentration() const {
  return basis_.options.concentration * solving_.conditions.concentration;
}

void StudyRunner::add_observed(const Context& context, Tables& tables) const {
  const auto observed = [&](const std::string& show) {
    return observed_yields(context, basis_, solving_, show);
  };
  tables["observed"] = observed(shown());
  tables["yields-observed"] = observed(with_monomers(plain_target_));
  tables["answer-observed"] = observed(with_monomers(study_.target));
  if (study_.has_product) return;
  const Table& sizes = tables["sizes-observed"] = observed("sizes");
  tables["aggregation-observed"] = aggregation_table(sizes, total_concentration());
}

void StudyRunner::add_sizes(const Context& context, const Prediction& prediction,
                            const std::string& suffix, Tables& tables) const {
  const Table& sizes = tables["sizes" + suffix] =
      yield_table(context, *prediction.solution, "sizes");
  if (!study_.has_product)
    tables["aggregation" + suffix] = aggregation_table(sizes, total_concentration());
}

void StudyRunner::add_yields(const Context& context, const Prediction& prediction,
                             const std::string& suffix, Tables& tables) const {
  const Context quiet = context.quiet();
  tables["predicted" + suffix] = yield_table(quiet, *prediction.solution, shown());
  tables["yields" + suffix] =
      yield_table(quiet, *prediction.solution, with_monomers(plain_target_));
  add_sizes(quiet, prediction, suffix, tables);
}

}  // namespace mmsm
