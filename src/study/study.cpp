#include "study/study.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.h"
#include "models/model_units.h"
#include "propagate/tables.h"
#include "study/maps.h"
#include "study/mechanism.h"
#include "study/mechanism_errors.h"
#include "study/next_runs.h"
#include "study/resampling.h"
#include "study/verdict.h"

namespace mmsm {
namespace {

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

/// All that can be had from the answer's model and solution alone, or from the runs. Each mostly
/// keeps to one thread.
struct Analyses {
  RouteOptions route;
  /// The step by which half of the monomers that go are gone.
  Index halfway = 0;
  std::vector<Check> checks = {};
  Forecast forecast = {};
  PlainModel binned = {};
  PlainModel counted = {};
  Evidence evidence = {};
  /// What to simulate next, as a clause.
  std::string advice = {};
};

Analyses analyse(const Context& context, const StudyRuns& runs, const Answer& answer,
                 const StudyOptions& options, Outcomes& outcomes) {
  const Prediction& prediction = answer.prediction;
  Analyses all{options.route, prediction.step_at_progress(context.part(0, 0), 0.5)};
  all.route.target = nearest_states(answer.model().states(), answer.target);
  ModelBasis plain;
  outcomes.run_in_turn(
      context.part(0, 0),
      {{"plain models", Concern::comparison,
        [&](const Context& inner, Tables&) { plain = plain_basis(inner, runs, answer); }, true}});
  const auto detail = [](const char* topic, std::function<void(const Context&, Tables&)> work) {
    return Analysis{topic, Concern::detail, std::move(work)};
  };
  const auto comparison = [](const char* topic, std::function<void(const Context&, Tables&)> work) {
    return Analysis{topic, Concern::comparison, std::move(work)};
  };
  const bool has_plain = plain_models_fit(answer.model().basis());
  outcomes.run_together(
      context,
      {comparison("binned model",
                  [&](const Context& inner, Tables& tables) {
                    if (has_plain)
                      solve_binned(inner, runs, plain, answer, options, all.binned, all.evidence,
                                   tables);
                  }),
       comparison("mass action",
                  [&](const Context& inner, Tables& tables) {
                    if (has_plain)
                      solve_counted(inner, runs, plain, answer, options, all.counted, tables);
                  }),
       {"", Concern::detail,
        [&](const Context& inner, Tables&) {
          all.checks = check_model(inner.part(0, 0.1), answer.model(), answer.target);
          all.forecast = test_forecast(inner.part(0.1, 1), answer.model(), answer.target);
          all.checks.push_back(all.forecast.check);
        },
        true},
       detail("pathways",
              [&](const Context& inner, Tables& tables) {
                add_pathways(inner, prediction, all.route, all.halfway, tables);
              }),
       detail("direct committor",
              [&](const Context& inner, Tables& tables) {
                add_direct_committor(inner, prediction, runs.basis, all.route, all.halfway, tables);
              }),
       detail("suggestions",
              [&](const Context& inner, Tables& tables) {
                add_suggestions(inner, answer, all.advice, tables);
              }),
       detail("entropy",
              [&](const Context& inner, Tables& tables) {
                add_entropy(inner, prediction, all.route.target, all.halfway, tables);
              }),
       detail("free energies",
              [&](const Context& inner, Tables& tables) {
                add_free_energies(inner, prediction, options.standard_concentration, tables);
              }),
       detail("", [&](const Context& inner, Tables& tables) {
         add_answer_yields(inner.quiet(), runs, answer, options, tables);
       })});
  return all;
}

/// The analyses that are many solves each. Returns the answer's yields, with their intervals unless
/// the user wants none.
Table resample(const Context& context, const Answer& answer, const StudyOptions& options,
               Analyses& all, Outcomes& outcomes) {
  const std::string show = fmt::format("{}", fmt::join(answer.selectors, ","));
  Table yields = yield_table(context.quiet(), *answer.prediction.solution, show);
  const Index replicates = options.replicates.value_or(100);
  std::vector<Analysis> analyses;
  const auto add = [&](const char* topic, std::function<void(const Context&, Tables&)> work) {
    analyses.push_back({topic, Concern::detail, std::move(work)});
  };
  const auto compare = [&](const char* topic, std::function<void(const Context&, Tables&)> work) {
    analyses.push_back({topic, Concern::comparison, std::move(work)});
  };
  if (replicates != 0) {
    analyses.push_back({"intervals", Concern::prediction, [&](const Context& inner, Tables&) {
                          yields =
                              resampled(inner, answer.prediction, show, replicates, options.seed);
                        }});
    add("errors of the mechanism", [&](const Context& inner, Tables& tables) {
      const Index fewer = std::min<Index>(replicates, is_large(answer.model()) ? 12 : 30);
      add_mechanism_errors(
          inner, bootstrap_of(inner.quiet(), answer.prediction, fewer, options.seed, one_sigma),
          answer.prediction, all.route, all.halfway, tables);
    });
  }
  if (replicates != 0 && all.counted.prediction && !is_large(*all.counted.model)) {
    compare("error bars of mass action", [&](const Context& inner, Tables& tables) {
      tables["yields-mass-action"] =
          resampled(inner, *all.counted.prediction, with_monomers(all.counted.target), replicates,
                    options.seed);
    });
  }
  if (all.binned.prediction) {
    compare("error bars of the binned model", [&](const Context& inner, Tables& tables) {
      resample_binned(inner, all.binned, options, all.evidence, tables);
    });
    compare("sweep", [&](const Context& inner, Tables& tables) {
      tables["sweep"] = swept(inner, *all.binned.prediction, all.binned.target);
    });
  }
  add("sweep of the answer", [&](const Context& inner, Tables& tables) {
    tables["sweep-answer"] = swept(inner, answer.prediction, answer.target);
  });
  if (all.counted.prediction) {
    compare("sweep of mass action", [&](const Context& inner, Tables& tables) {
      tables["sweep-mass-action"] = swept(inner, *all.counted.prediction, all.counted.target);
    });
  }
  add("maps", [&](const Context& inner, Tables& tables) {
    add_maps(inner, answer.prediction, with_monomers(answer.target), is_large(answer.model()),
             tables);
  });
  outcomes.run_in_turn(context, analyses);
  return yields;
}

void state_verdict(const Context& context, const Answer& answer, const Analyses& all,
                   const Table& yields, Tables& tables) {
  const Verdict verdict =
      verdict_on(answer, all.checks, yields,
                 all.advice.empty() ? "add more runs, or longer ones" : all.advice);
  tables["answer"] = answer_table(answer, yields, verdict);
  tables["model-answer"] = answer_summary(answer, verdict);
  tables["candidates"] = candidate_table(answer, all.forecast);
  tables["checks-answer"] = check_table(all.checks);
  if (verdict.step) {
    context.warn("do not use the answer from step {} on: {}. To go further, {}", *verdict.step,
                 verdict.reason, verdict.remedy);
  }
  for (const Check& check : all.checks) {
    if (check.failed() && !(verdict.step && check.problem.starts_with(verdict.reason)))
      context.warn("{}", check.problem);
  }
}

Study studied(const Context& context, const History* history, std::shared_ptr<const Counts> counts,
              StudyOptions options) {
  Outcomes outcomes;
  for (const std::string& message : options.input_warnings)
    outcomes.warn({Concern::data, "", message});
  const auto required = [&](const Context& part, Concern concern,
                            std::function<void(const Context&, Tables&)> work) {
    outcomes.run_in_turn(part, {{"", concern, std::move(work), true}});
  };
  StudyRuns runs;
  required(context.part(0, 0.1), Concern::data, [&](const Context& inner, Tables& tables) {
    runs = count_runs(inner, history, std::move(counts), options, tables);
  });
  const StudyOptions stated = options;
  std::optional<Answer> found;
  required(context.part(0.1, 0.35), Concern::detail,
           [&](const Context& inner, Tables&) { found = find_answer(inner, runs, options); });
  const Answer& answer = found.value();
  options.route.target = answer.given_target;
  if (!answer.obstacle.empty())
    outcomes.warn({Concern::data, "",
                   "counted reactions answer in place of the reaction model: " + answer.obstacle});
  Analyses all = analyse(context.part(0.35, 0.7), runs, answer, options, outcomes);
  const Table yields = resample(context.part(0.7, 0.9), answer, options, all, outcomes);
  required(context.part(0.9, 0.9), Concern::prediction, [&](const Context& inner, Tables& tables) {
    state_verdict(inner, answer, all, yields, tables);
  });
  const Table& answered = outcomes.tables.at("answer");
  const Index told =
      answered.integers("step")[last_trusted_row(answered).value_or(answered.rows() - 1)];
  if (!all.route.target.empty()) {
    outcomes.run_in_turn(
        context.part(0.9, 1),
        {{"pathway network", Concern::detail, [&](const Context& inner, Tables& tables) {
            add_network(inner, answer.prediction, all.route, told, options.replicates.value_or(100),
                        options.seed, tables);
          }}});
  }
  if (!all.evidence.held_out.table.columns().empty()) {
    outcomes.run_in_turn(context.part(1, 1),
                         {{"validation", Concern::comparison, [&](const Context&, Tables& tables) {
                             add_validation(std::move(all.evidence), all.binned, all.counted,
                                            tables);
                           }}});
  }

  Study study{stated,
              answer.target,
              runs.has_product,
              all.advice,
              std::move(outcomes.tables),
              {},
              outcomes.ranked_warnings()};
  study.predictions.emplace("answer", answer.prediction);
  if (all.binned.prediction) study.predictions.emplace("model", *all.binned.prediction);
  if (all.counted.prediction) study.predictions.emplace("mass-action", *all.counted.prediction);
  return study;
}

}  // namespace

const Table& Study::table(std::string_view name) const {
  return entry_named(tables, name, "table");
}

Table Study::shown_table(std::string_view name) const {
  // In the last two, `concentration` is no ratio.
  const bool as_it_is =
      name == "parameters" || name == "inputs" || table(name).has_column("estimator");
  return as_it_is ? table(name) : with_real_units(table(name), basis());
}

const Prediction& Study::prediction(std::string_view name) const {
  return entry_named(predictions, name, "model");
}

std::optional<Index> last_trusted_row(const Table& answer) {
  for (Index row = answer.rows() - 1; row > 0; --row) {
    if (answer.integers("trusted")[row] != 0) return row;
  }
  return {};
}

Study run_study(const Context& context, const History* history,
                std::shared_ptr<const Counts> counts, const StudyOptions& options) {
  if (history == nullptr && !counts)
    fail(Fault::bad_argument, "a study needs a history or counts, but both are NULL");
  const auto sets_steps = [](const std::string& quantity) { return quantity.starts_with("at"); };
  if (!options.solving.horizon.at.empty() ||
      std::ranges::any_of(options.named.quantities, sets_steps)) {
    fail(Fault::bad_argument,
         "a study chooses the steps that it keeps; give the last as 'steps', and take any other "
         "from its solution");
  }
  Study study = studied(context, history, std::move(counts), options);
  Index given = 0;
  for (const Warning& warning : study.warnings) {
    // The caller has had those of the inputs already.
    if (warning.concern >= Concern::detail || given == most_leading_warnings) break;
    if (std::ranges::count(options.input_warnings, warning.message) > 0) continue;
    context.warn("{}", warning.text());
    ++given;
  }
  return study;
}

}  // namespace mmsm
