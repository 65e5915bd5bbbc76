#include <fmt/format.h>

#include "models/reactions/mass_action_model.h"
#include "propagate/tables.h"
#include "study/maps.h"
#include "study/mechanism_errors.h"
#include "study/runner.h"

namespace mmsm {
namespace {

/// Above these, a solve takes long enough that a study makes fewer of them.
constexpr Index many_reactions = 2000;
constexpr Index many_states = 400;

bool is_large(const Model& model) {
  return model.discrete() ? model.states().count() > many_states
                          : std::ssize(as_mass_action(model, "").reactions()) > many_reactions;
}

}  // namespace

void StudyRunner::resample_and_sweep(const Context& context) {
  std::vector<Analysis> analyses;
  if (options().replicates != 0) {
    analyses.push_back(step("intervals", Concern::prediction, &StudyRunner::resample_answer));
    analyses.push_back(
        step("errors of the mechanism", Concern::detail, &StudyRunner::resample_mechanism));
    if (solved(mass_action_) && (mass_action_ == answer_ || !is_large(*mass_action_->model)))
      analyses.push_back(
          step("error bars of mass action", Concern::detail, &StudyRunner::resample_mass_action));
  }
  if (solved(binned_))
    analyses.push_back(
        step("error bars of the binned model", Concern::detail, &StudyRunner::resample_binned));
  analyses.push_back(step("sweep", Concern::detail, &StudyRunner::sweep));
  analyses.push_back({"maps", Concern::detail, [&](const Context& inner, Tables& tables) {
                        add_maps(inner, *answer_->prediction, with_monomers(study_.target),
                                 is_large(*answer_->model), tables);
                      }});
  outcomes_.run_in_turn(context, analyses);
}

Bootstrap StudyRunner::bootstrap_of(const Context& context, const Subject& subject,
                                    Index replicates, double level) const {
  BootstrapOptions resampling;
  resampling.level = level;
  resampling.replicates = replicates;
  resampling.seed = options().seed;
  return {context.part(0, 0), subject.model, resampling, &subject.builder};
}

const Table& StudyRunner::resampled(const Context& context, Subject& subject) const {
  if (subject.resampled) return *subject.resampled;
  const bool large = is_large(*subject.model);
  Index replicates = options().replicates.value_or(large && &subject != answer_.get() ? 20 : 100);
  // The check of the binned model for bias needs some, even if the user wants no error bars.
  if (replicates == 0) replicates = 20;
  const Bootstrap bootstrap = bootstrap_of(context, subject, replicates);
  const std::string show =
      fmt::format("{}", fmt::join(distinct_selectors(*subject.model, subject.wanted), ","));
  // An interval needs less accuracy than its estimate. The lanes of a small binned model are exact.
  const double tolerance = subject.model->discrete() ? (large ? 1e-4 : 0) : (large ? 1e-3 : 1e-4);
  return subject.resampled.emplace(
      subject.prediction->resampled(context, bootstrap, show, tolerance));
}

Table StudyRunner::doubted(const Context& context, Subject& subject,
                           std::span<const std::string> selectors, const ModelDoubt& doubt) const {
  const Prediction& own = *subject.prediction;
  return with_model_doubt(context.part(0.9, 1),
                          yield_columns(resampled(context.part(0, 0.9), subject), selectors),
                          *own.solution, own.solving, fmt::format("{}", fmt::join(selectors, ",")),
                          doubt, BootstrapOptions().level);
}

void StudyRunner::resample_answer(const Context& context, Tables& /*tables*/) {
  yields_.widened = doubted(context, *answer_, answer_selectors_, choice_->doubt());
  yields_.sampled = *answer_->resampled;
}

void StudyRunner::resample_mechanism(const Context& context, Tables& tables) {
  const Index replicates =
      std::min<Index>(options().replicates.value_or(100), is_large(*answer_->model) ? 12 : 30);
  add_mechanism_errors(context, bootstrap_of(context.quiet(), *answer_, replicates, one_sigma),
                       *answer_->prediction, route(), halfway_, tables);
}

std::vector<std::string> StudyRunner::plain_selectors() const {
  return distinct_selectors(*binned_->model, with_monomers(plain_target_));
}

void StudyRunner::resample_mass_action(const Context& context, Tables& tables) {
  const ModelDoubt doubt =
      mass_action_ == answer_ ? choice_->doubt() : ModelDoubt{{{answer_->model}}};
  tables["yields-mass-action"] = doubted(context, *mass_action_, plain_selectors(), doubt);
}

void StudyRunner::resample_binned(const Context& context, Tables& tables) {
  const bool wanted = options().replicates != 0;
  try {
    evidence_.resampled = resampled(wanted ? context : context.quiet(), *binned_);
  } catch (const Error& error) {
    evidence_.obstacle = error.what();
    if (error.fault() != Fault::bad_argument) throw;
    if (wanted) context.warn("{}", error.what());
    return;
  }
  if (wanted) tables["yields"] = yield_columns(evidence_.resampled, plain_selectors());
}

void StudyRunner::sweep(const Context& context, Tables& tables) {
  std::map<std::pair<const Subject*, std::string>, Table> done;
  const auto add = [&](Index part, const char* name, const std::shared_ptr<Subject>& subject,
                       const std::string& target) {
    if (!solved(subject)) return;
    std::vector<double> ratios{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
    if (!subject->model->discrete()) {
      ratios.insert(ratios.end(), {1.25, 1.5});
      if (is_large(*subject->model)) ratios = {0.25, 0.5, 1, 1.5};
    }
    Table& own = done[{subject.get(), target}];
    if (own.rows() == 0) {
      own = subject->prediction->sweep(context.part_of(part, 1, 3).within(name), ratios,
                                       with_monomers(target));
    }
    tables[name] = own;
  };
  add(0, "sweep", binned_, plain_target_);
  add(1, "sweep-answer", answer_, study_.target);
  add(2, "sweep-mass-action", mass_action_, plain_target_);
}

}  // namespace mmsm
