#include "study/runner.h"

#include <fmt/format.h>

#include "propagate/tables.h"
#include "study/mechanism.h"

namespace mmsm {

StudyRunner::StudyRunner(const History* history, std::shared_ptr<const Counts> counts,
                         StudyOptions options)
    : history_(history), counts_(std::move(counts)) {
  study_.options = std::move(options);
  for (const std::string& message : study_.options.input_warnings)
    outcomes_.warn({Concern::data, "", message});
}

Study StudyRunner::run(const Context& context) && {
  // The answer can go where the binned model cannot.
  const Conditions& conditions = options().solving.conditions;
  const bool binned_applies = conditions.concentration <= 1 && !conditions.open() &&
                              options().building.vary.empty() && options().named.mix.empty() &&
                              options().named.protocol.columns().empty();
  outcomes_.run_in_turn(
      context.part(0, 0.15),
      {step("", Concern::data, &StudyRunner::count_runs, true),
       step("binned model", Concern::detail, &StudyRunner::build_binned, true),
       step("binned model", Concern::detail, &StudyRunner::solve_binned, binned_applies)});
  outcomes_.run_in_turn(context.part(0.15, 0.35),
                        {step("answer", Concern::detail, &StudyRunner::find_answer, true)});
  analyse(context.part(0.35, 0.6));
  resample_and_sweep(context.part(0.6, 1));
  outcomes_.run_in_turn(context.part(1, 1),
                        {step("", Concern::prediction, &StudyRunner::state_answer, true),
                         step("validation", Concern::detail, &StudyRunner::judge_binned)});
  for (const auto& [name, subject] :
       {std::pair("answer", answer_), {"model", binned_}, {"mass-action", mass_action_}}) {
    if (solved(subject)) study_.predictions.emplace(name, *subject->prediction);
  }
  study_.tables = std::move(outcomes_.tables);
  study_.warnings = outcomes_.ranked_warnings();
  return std::move(study_);
}

void StudyRunner::analyse(const Context& context) {
  const Prediction& answer = *answer_->prediction;
  halfway_ = answer.step_at_progress(context.part(0, 0), 0.5);
  outcomes_.run_together(
      context, {step("validation", Concern::detail, &StudyRunner::test_binned),
                step("mass action", Concern::detail, &StudyRunner::solve_mass_action),
                {"pathways", Concern::detail,
                 [&](const Context& inner, Tables& tables) {
                   add_pathways(inner, answer, route(), halfway_, tables);
                 }},
                {"direct committor", Concern::detail,
                 [&](const Context& inner, Tables& tables) {
                   if (history_ != nullptr && solved(binned_))
                     add_direct_committor(inner, answer, nearest_history_, route(), halfway_,
                                          tables);
                 }},
                {"suggestions", Concern::detail,
                 [&](const Context& inner, Tables& tables) {
                   add_suggestions(inner, answer, study_.target, tables);
                 }},
                {"entropy", Concern::detail,
                 [&](const Context& inner, Tables& tables) {
                   add_entropy(inner, answer, study_.target, halfway_, tables);
                 }},
                {"free energies", Concern::detail, [&](const Context& inner, Tables& tables) {
                   add_free_energies(inner, answer, options().standard_concentration, tables);
                 }}});
}

RouteOptions StudyRunner::route() const {
  RouteOptions own = options().route;
  own.target = study_.target;
  return own;
}

void StudyRunner::test_binned(const Context& context, Tables& /*tables*/) {
  if (!solved(binned_)) return;
  evidence_.test_on_runs(context, *binned_->model, *binned_->model,
                         history_ == nullptr ? nullptr : &nearest_history_, {});
  validated_ = true;
}

void StudyRunner::judge_binned(const Context& /*context*/, Tables& tables) {
  if (!validated_) return;
  evidence_.solution = binned_->prediction->solution;
  evidence_.solution_warnings = binned_->prediction->warnings;
  if (solved(mass_action_)) {
    evidence_.other = mass_action_->prediction->solution;
  } else {
    evidence_.obstacle = "there is no mass-action prediction";
  }
  Validation validation(std::move(evidence_), *binned_->model);
  tables["validation"] = std::move(validation.summary);
  tables["checks"] = std::move(validation.checks);
  tables["held-out"] = std::move(validation.held_out);
  if (history_ != nullptr) tables["timescales"] = std::move(validation.lags.timescales);
}

void StudyRunner::state_answer(const Context& context, Tables& tables) {
  const Prediction& answer = *answer_->prediction;
  select_columns(context, answer.model()->states(), shown());  // It warns of those that are absent.
  if (yields_.widened.rows() == 0)
    yields_.widened = yield_table(context.quiet(), *answer.solution,
                                  fmt::format("{}", fmt::join(answer_selectors_, ",")));
  TrustLimit limit = trust_limit(context, *choice_, answer, yields_, study_.target,
                                 !options().route.target.empty());
  const auto suggestions =
      tables.find(basis_.parameters.empty() ? "suggestions" : "suggestions-conditions");
  if (limit.step && limit.remedy.empty()) {
    const bool advised = suggestions != tables.end() && suggestions->second.rows() > 0;
    limit.remedy = advised ? std::get<Table::Texts>(suggestions->second.column("advice")).front()
                           : "add more runs, or longer ones";
  }
  tables["answer"] = answer_table(yields_.widened, answer_selectors_, limit);
  tables["model-answer"] = answer_summary(*choice_, study_.target, limit);
  if (!limit.step) return;
  context.warn("do not use the answer from step {} on: {}. To go further, {}", *limit.step,
               limit.reason, limit.remedy);
}

}  // namespace mmsm
