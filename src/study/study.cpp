#include "study/study.h"

#include <algorithm>

#include "core/text.h"
#include "models/binned/binned_model.h"
#include "models/reactions/mass_action_model.h"
#include "models/training.h"
#include "propagate/tables.h"
#include "selection/fit.h"
#include "selection/validation.h"
#include "study/aggregation.h"
#include "study/mechanism.h"

namespace mmsm {
namespace {

/// Above these, a solve takes long enough that a study makes fewer of them.
constexpr Index many_reactions = 2000;
constexpr Index many_states = 400;
constexpr Index most_leading_warnings = 3;

template <class Map>
const auto& entry_named(const Map& map, std::string_view name, std::string_view kind) {
  if (const auto found = map.find(name); found != map.end()) return found->second;
  std::vector<std::string> names;
  names.reserve(map.size());
  for (const auto& entry : map) names.push_back(entry.first);
  fail(Fault::bad_argument, "the study has no {} {}; it has {}", kind, excerpt(name),
       listed(names, 100));
}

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

/// The stages of a study, with what one leaves for the next.
class StudyRunner {
 public:
  StudyRunner(const History* history, std::shared_ptr<const Counts> counts, StudyOptions options)
      : history_(history), counts_(std::move(counts)) {
    study_.options = std::move(options);
    for (const std::string& message : study_.options.input_warnings)
      outcomes_.warn({Concern::data, "", message});
  }

  Study run(const Context& context) && {
    outcomes_.run_in_turn(context.part(0, 0.2),
                          {step("", Concern::data, &StudyRunner::count_runs),
                           step("", Concern::data, &StudyRunner::build_binned),
                           step("", Concern::prediction, &StudyRunner::solve_binned)});
    analyse(context.part(0.2, 0.6));
    resample_and_sweep(context.part(0.6, 1));
    if (validated_)
      outcomes_.run_in_turn(context.part(1, 1),
                            {step("validation", Concern::detail, &StudyRunner::judge)});
    study_.predictions.emplace("model", std::move(*binned_));
    if (mass_action_) study_.predictions.emplace("mass-action", std::move(*mass_action_));
    study_.tables = std::move(outcomes_.tables);
    study_.warnings = outcomes_.ranked_warnings();
    return std::move(study_);
  }

 private:
  using Step = void (StudyRunner::*)(const Context&, Tables&);

  Analysis step(std::string topic, Concern concern, Step work) {
    return {std::move(topic), concern, std::bind_front(work, this)};
  }

  [[nodiscard]] const StudyOptions& options() const { return study_.options; }

  void count_runs(const Context& context, Tables& tables) {
    const Index lag = options().lag.value_or(counts_ ? counts_->lag : 1);
    if (counts_ && lag != counts_->lag) {
      fail(Fault::bad_argument, "the counts are at lag {}, not {}; another lag needs the history",
           counts_->lag, lag);
    }
    if (history_ != nullptr) {
      Counts own = count(context, *history_, lag);
      if (counts_) {
        own = merge(context, *counts_, own);
        history_ = nullptr;  // It is only a part of the runs.
      }
      counts_ = std::make_shared<const Counts>(std::move(own));
    }
    if (history_ != nullptr) tables["inputs"] = run_table(infos_of(*history_));
    // Mistakes in the options should show before the long work.
    const StateSpace& states = counts_->states;
    if (!options().route.target.empty()) select_set(states, options().route.target, "selector");
    select_columns(context, states, options().show);
    solving_ = options().solving;
    solving_.horizon = {solving_.horizon.steps, {}, 201, true};
    solving_.start = labelled_start(states, options());
  }

  void build_binned(const Context& context, Tables& tables) {
    CheckedModel built = build_checked(context, counts_, options().building);
    binned_model_ = std::move(built.model);
    evidence_.model_checks = std::move(built.checks);
    tables["model"] = binned_model_->summary();
    tables["states"] = state_table(counts_->states);
    tables["bins"] = as_binned(*binned_model_, "").bin_table();
  }

  void solve_binned(const Context& context, Tables& tables) {
    const Prediction& binned = binned_.emplace(context, binned_model_, solving_);
    tables["solution"] = solution_summary(context, *binned.solution);
    study_.target = options().route.target;
    if (study_.target.empty()) {
      study_.target = std::get<Table::Texts>(tables["solution"].column("target")).front();
      study_.has_product = has_single_product(*counts_);
    }
    const Table sizes = binned.observed(context, "sizes");
    tables["observed"] = binned.observed(context, options().show);
    tables["yields-observed"] = binned.observed(context, study_.followed());
    if (!study_.has_product) {
      tables["sizes-observed"] = sizes;
      tables["aggregation-observed"] = aggregation_table(sizes, total_concentration());
    }
    add_yields(context, binned, "", tables);
  }

  void solve_mass_action(const Context& context, Tables& tables) {
    BuildOptions building = options().building;
    building.estimator = Estimator::mass_action;
    building.edges.clear();
    building.empty_rows = EmptyRows::nearest;
    const std::shared_ptr<const Model> model =
        build_checked(context.part(0, 0.3), counts_, building).model;
    const Prediction& solved = mass_action_.emplace(context.part(0.3, 1), model, binned_->solving);
    tables["reactions"] = as_mass_action(*model, "").reaction_table();
    add_yields(context, solved, "-mass-action", tables);
  }

  [[nodiscard]] double total_concentration() const {
    return binned_model_->options().concentration * solving_.conditions.concentration;
  }

  void add_yields(const Context& context, const Prediction& prediction, const std::string& suffix,
                  Tables& tables) const {
    const Solution& solution = *prediction.solution;
    tables["predicted" + suffix] = yield_table(context, solution, options().show);
    tables["yields" + suffix] = yield_table(context, solution, study_.followed());
    const Table sizes = yield_table(context, solution, "sizes");
    if (suffix.empty() || !study_.has_product) tables["sizes" + suffix] = sizes;
    if (!study_.has_product)
      tables["aggregation" + suffix] = aggregation_table(sizes, total_concentration());
  }

  /// The analyses that mostly keep to one thread each.
  void analyse(const Context& context) {
    std::vector<Analysis> analyses{
        step("mass action", Concern::prediction, &StudyRunner::solve_mass_action),
        step("validation", Concern::detail, &StudyRunner::test_binned)};
    for (Analysis& analysis : mechanism_of(context.part(0, 0), *binned_))
      analyses.push_back(std::move(analysis));
    outcomes_.run_together(context, analyses);
  }

  /// `prediction` must outlive the result.
  [[nodiscard]] std::vector<Analysis> mechanism_of(const Context& context,
                                                   const Prediction& prediction) const {
    const Index halfway = prediction.step_at_progress(context, 0.5);
    RouteOptions route = options().route;
    route.target = study_.target;
    return {{"pathways", Concern::detail,
             [this, &prediction, route, halfway](const Context& inner, Tables& tables) {
               add_pathways(inner.part(0, 0.8), prediction, route, halfway, tables);
               if (history_ == nullptr) return;
               add_direct_committor(inner.part(0.8, 1), prediction, *history_, route, halfway,
                                    tables);
             }},
            {"suggestions", Concern::detail,
             [this, &prediction](const Context& inner, Tables& tables) {
               add_suggestions(inner, prediction, study_.target, tables);
             }},
            {"entropy", Concern::detail,
             [this, &prediction, halfway](const Context& inner, Tables& tables) {
               add_entropy(inner, prediction, study_.target, halfway, tables);
             }},
            {"free energies", Concern::detail,
             [this, &prediction](const Context& inner, Tables& tables) {
               add_free_energies(inner, prediction, options().standard_concentration, tables);
             }}};
  }

  void test_binned(const Context& context, Tables& /*tables*/) {
    evidence_.test_on_runs(context, *binned_model_, *binned_model_, history_, {});
    validated_ = true;
  }

  /// The analyses that are many solves each.
  void resample_and_sweep(const Context& context) {
    const auto sweep = [this](const Prediction& prediction, const std::string& name,
                              const std::vector<double>& ratios) {
      return Analysis{name, Concern::detail,
                      [this, &prediction, name, ratios](const Context& inner, Tables& tables) {
                        tables[name] = prediction.sweep(inner, ratios, study_.followed());
                      }};
    };
    std::vector<double> ratios{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1};
    std::vector<Analysis> analyses{
        step("error bars", Concern::prediction, &StudyRunner::resample_binned),
        sweep(*binned_, "sweep", ratios)};
    if (mass_action_) {
      const bool small = outcomes_.tables.at("reactions").rows() <= many_reactions;
      ratios.insert(ratios.end(), {1.25, 1.5});
      if (!small) ratios = {0.25, 0.5, 1, 1.5};
      if (small && options().replicates != 0) {
        analyses.push_back(step("error bars of mass action", Concern::prediction,
                                &StudyRunner::resample_mass_action));
      }
      analyses.push_back(sweep(*mass_action_, "sweep-mass-action", ratios));
    }
    outcomes_.run_in_turn(context, analyses);
  }

  [[nodiscard]] Table resampled(const Context& context, const Prediction& prediction,
                                const std::string& show) const {
    const bool large = counts_->states.count() > many_states;
    BootstrapOptions resampling;
    resampling.replicates = options().replicates.value_or(large ? 20 : 100);
    if (resampling.replicates == 0) resampling.replicates = 20;
    resampling.seed = options().seed;
    return prediction.resampled(context, resampling, show, large);
  }

  /// One resampling serves the error bars and the check for bias, which needs it even if the user
  /// wants no error bars.
  void resample_binned(const Context& context, Tables& tables) {
    const bool wanted = options().replicates != 0;
    const std::string show = study_.followed() + "," + headline_selections(*counts_).back().name;
    try {
      evidence_.resampled = resampled(wanted ? context : context.quiet(), *binned_, show);
    } catch (const Error& error) {
      evidence_.obstacle = error.what();
      if (wanted || error.fault() != Fault::bad_argument) throw;
    }
    if (!wanted) return;
    // The check's yield comes last, and is shown only if it is one of those followed.
    const std::size_t columns = 2 + 5 * (tables.at("yields").columns().size() - 2);
    Table yields;
    for (const Table::Column& column : std::span(evidence_.resampled.columns()).first(columns))
      yields.add_column(column.name, column.values);
    tables["yields"] = std::move(yields);
  }

  void resample_mass_action(const Context& context, Tables& tables) {
    tables["yields-mass-action"] = resampled(context, *mass_action_, study_.followed());
  }

  void judge(const Context& /*context*/, Tables& tables) {
    evidence_.solution = binned_->solution;
    evidence_.solution_warnings = binned_->warnings;
    if (mass_action_) {
      evidence_.other = mass_action_->solution;
    } else {
      evidence_.obstacle = "there is no mass-action prediction";
    }
    Validation validation(std::move(evidence_), *binned_model_);
    tables["validation"] = std::move(validation.summary);
    tables["checks"] = std::move(validation.checks);
    tables["held-out"] = std::move(validation.held_out);
    if (history_ != nullptr) tables["timescales"] = std::move(validation.lags.timescales);
  }

  /// Null unless it holds all the runs.
  const History* history_;
  std::shared_ptr<const Counts> counts_;
  PropagateOptions solving_;
  std::shared_ptr<const Model> binned_model_;
  std::optional<Prediction> binned_;
  std::optional<Prediction> mass_action_;
  Evidence evidence_;
  bool validated_ = false;
  Outcomes outcomes_;
  Study study_;
};

}  // namespace

const Table& Study::table(std::string_view name) const {
  return entry_named(tables, name, "table");
}

const Prediction& Study::prediction(std::string_view name) const {
  return entry_named(predictions, name, "model");
}

std::string Study::followed() const {
  return target.empty() || target == "n1" ? "n1" : "n1," + target;
}

Study run_study(const Context& context, const History* history,
                std::shared_ptr<const Counts> counts, const StudyOptions& options) {
  if (history == nullptr && !counts)
    fail(Fault::bad_argument, "a study needs a history or counts, but both are NULL");
  if (!options.solving.horizon.at.empty()) {
    fail(Fault::bad_argument,
         "a study chooses the steps that it keeps; give the last as 'steps', and take any other "
         "from its solution");
  }
  Study study = StudyRunner(history, std::move(counts), options).run(context);
  Index given = 0;
  for (const Warning& warning : study.warnings) {
    // The caller has had those of the inputs already.
    if (warning.concern == Concern::detail || given == most_leading_warnings) break;
    if (std::ranges::count(options.input_warnings, warning.message) > 0) continue;
    context.warn("{}", warning.text());
    ++given;
  }
  return study;
}

}  // namespace mmsm
