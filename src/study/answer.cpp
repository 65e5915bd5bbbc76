#include "study/answer.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/labels.h"
#include "core/size_classes.h"
#include "core/text.h"
#include "count/bridging.h"
#include "count/contacts.h"
#include "count/returns.h"
#include "models/training.h"
#include "propagate/settling.h"
#include "propagate/tables.h"
#include "propagate/yield_map.h"
#include "selection/checks.h"
#include "study/aggregation.h"

namespace mmsm {
namespace {

/// Without a horizon from the user, the answer goes no further than this many lengths of a run.
constexpr Index most_run_lengths = 100;

std::string default_target(const Prediction& prediction, bool has_product) {
  const Model& model = *prediction.model();
  if (has_product) {
    // A state that no run holds has a label that is only a guess.
    std::vector<double> mass = mean_mass(model.basis());
    for (std::size_t k = 0; k < mass.size(); ++k)
      mass[k] = mass[k] > 0 ? prediction.solution->last.mass[k] : 0;
    const Id state = largest_populated_state(model.states(), mass);
    return state < 0 ? "" : model.states().shown_label(state);
  }
  const Counts& counts = *model.basis().counts;
  std::vector<double> mass(counts.states.largest_size() + 1, 0.0);
  double bound = 0;
  Id subunits = 0;
  for (const RunCounts& run : counts.runs) {
    subunits = std::max(subunits, run.info.subunits);
    for (const Census::Entry& entry : run.shown().frame(run.info.frames - 1)) {
      const Id size = counts.states.size_of(entry.state);
      mass[size] += size * entry.clusters;
      bound += size > 1 ? size * entry.clusters : 0;
    }
  }
  Id size = counts.states.largest_size();
  for (double above = mass[size]; size > 2 && above < bound / 2;) above += mass[--size];
  return fmt::format("n{}-{}", size, subunits);
}

/// Selectors for every size that the runs show, by class where the model has them so.
std::string observed_sizes(const Model& model) {
  const StateSpace& labels = model.labels();
  if (!model.basis().outgrows_own_sizes()) return "sizes";
  std::vector<std::string> names;
  for (Id size = 1; !labels.is_in_classes(size); ++size) names.push_back(size_label({size, size}));
  for (Id state = labels.first_class();
       state <= class_of(labels, model.basis().counts->largest_seen()); ++state)
    names.push_back(labels.label(state));
  return fmt::format("{}", fmt::join(names, ","));
}

/// The largest size that the target names, or 0.
Id size_of_target(const std::string& target) {
  Id largest = 0;
  for (const std::string_view item : split(target, ',')) {
    if (const auto pattern = parse_pattern(item); pattern && pattern->types.empty())
      largest = std::max(largest, pattern->sizes.high);
  }
  return largest;
}

bool asks_for_types(const StudyOptions& options, const StateSpace& states) {
  return options.named.names_types() || names_types(states, options.route.target) ||
         names_types(states, options.route.source) || !options.start_states.empty();
}

std::shared_ptr<const Model> built(const Context& context, const StudyRuns& runs,
                                   const StudyOptions& options, Estimator estimator) {
  BuildOptions building = options.building;
  building.estimator = estimator;
  warn_of_options(context, building, *runs.basis.counts);
  building.by_size = options.by_size;
  building.all_types = building.all_types || asks_for_types(options, *runs.basis.states);
  building.target_size = size_of_target(options.route.target);
  if (estimator != Estimator::binned) building.edges.clear();
  if (estimator == Estimator::elementary && !runs.basis.states->one_per_makeup() &&
      !options.by_size &&
      names_descriptors(options.route.target + "," + options.show.value_or(""))) {
    fail(Fault::bad_argument,
         "elementary steps know a cluster by its size alone, but its bonds are asked for; give "
         "sizes such as n12 as selectors, or leave out `estimator`");
  }

  // Only the reaction model bridges by itself.
  std::shared_ptr<const Counts> counts = runs.basis.counts;
  if (estimator != Estimator::reactions && !runs.history.empty()) {
    const Index bridge =
        building.bridge ? *building.bridge : Returns(context.part(0, 0), runs.history).bridge();
    if (bridge > 1)
      counts = std::make_shared<const Counts>(
          count_bridged(context.part(0, 0.2).quiet(), runs.history, counts->lag, bridge));
  }
  return builder_for(context.part(0.2, 1), counts, building).build(context.part(1, 1));
}

Prediction solved(const Context& context, const StudyRuns& runs,
                  const std::shared_ptr<const Model>& model, const StudyOptions& options) {
  PropagateOptions solving = runs.solving_for(context.quiet(), model->basis(), options.named);
  if (solving.horizon.steps == Horizon::automatic) {
    PropagateOptions start = solving;
    start.horizon = {0, {}, 1};
    solving.horizon.steps = settled_horizon(context.part(0, 0.5).quiet(),
                                            propagate(context.part(0, 0).quiet(), model, start),
                                            most_run_lengths * longest_run_steps(model->basis()));
  }
  return {context.part(0.5, 1), model, std::move(solving)};
}

/// Sorts the user's selectors into those that can be answered, and those that are out of reach.
void take_target(const std::string& given, Answer& answer) {
  constexpr double least_formed = 0.01;
  const Model& model = answer.model();
  const Counts& counts = *model.basis().counts;
  const Solution& solution = *answer.prediction.solution;
  Id subunits = 0;
  for (const RunCounts& run : counts.runs) subunits = std::max(subunits, run.info.subunits);
  std::vector<std::string_view> kept;
  for (const std::string_view item : split(given, ',')) {
    const auto pattern = parse_pattern(item);
    if (pattern && pattern->sizes.low > counts.largest_seen()) {
      const Yield yield = shown_columns(Context(), model, item).front();
      if (std::ranges::all_of(solution.kept, [&](const Snapshot& at) {
            return solution.shown(yield, at) < least_formed;
          })) {
        // No further run in such a box could show it.
        if (pattern->sizes.low > subunits)
          fail(Fault::bad_argument,
               "the target {} is larger than a run's {} subunits, and the model does not form it",
               item, subunits);
        answer.unreached.emplace_back(item);
      }
      if (yield.apart.states.empty()) continue;
    }
    select_set(model.labels(), item, "selector");
    kept.push_back(item);
  }
  answer.target = answer.given_target =
      answer.unreached.empty() ? given : fmt::format("{}", fmt::join(kept, ","));
}

}  // namespace

Answer find_answer(const Context& context, const StudyRuns& runs, const StudyOptions& options) {
  const auto predicted = [&](Estimator estimator) {
    return solved(context.part(0.9, 1), runs, built(context.part(0, 0.9), runs, options, estimator),
                  options);
  };
  std::optional<Prediction> prediction;
  std::string obstacle;
  try {
    prediction = predicted(options.estimator.value_or(Estimator::reactions));
  } catch (const Error& error) {
    if (options.estimator ||
        (error.fault() != Fault::bad_input && error.fault() != Fault::numerical))
      throw;
    obstacle = error.what();
    prediction = predicted(Estimator::mass_action);
  }

  Answer answer{std::move(*prediction), "", {}, std::move(obstacle)};
  const StateSpace& labels = answer.model().labels();
  if (!options.route.target.empty()) take_target(options.route.target, answer);
  if (answer.target.empty()) answer.target = default_target(answer.prediction, runs.has_product);
  const std::string free =
      labels.is_mixture() ? fmt::format("{}", fmt::join(labels.type_names(), ",")) : "n1";
  answer.judged = with_monomers(runs.has_product ? answer.target : "scattering");
  answer.selectors = distinct_selectors(
      answer.model(), fmt::format("{},{},{},{}", with_monomers(answer.target),
                                  options.show.value_or("n1"), free, answer.judged));
  select_columns(context, labels,
                 options.show.value_or("n1"));  // It warns of those that are absent.
  return answer;
}

void add_answer_yields(const Context& context, const StudyRuns& runs, const Answer& answer,
                       const StudyOptions& options, Tables& tables) {
  const Solution& solution = *answer.prediction.solution;
  const PropagateOptions solving = runs.solving_for(context, runs.basis, options.named);
  const auto observed = [&](const std::string& show) {
    return observed_yields(context, runs.basis, solving, show);
  };
  const std::string sizes = observed_sizes(answer.model());
  tables["observed"] = observed(options.show.value_or("sizes") == "sizes" ? sizes : *options.show);
  tables["answer-observed"] = observed(with_monomers(answer.target));
  tables["sizes-answer"] = without_empty_classes(yield_table(context, solution, "sizes"),
                                                 answer.model().labels(), "sizes");
  if (answer.model().labels().is_mixture()) tables["types"] = type_table(solution);
  if (!runs.has_product) {
    const double total = runs.basis.options.concentration * solving.conditions.concentration_ratio;
    tables["aggregation-answer"] =
        aggregation_table(yield_table(context, solution, aggregation_sums), total);
    tables["aggregation-observed"] = aggregation_table(observed(aggregation_sums), total);
    tables["sizes-observed"] = observed(sizes);
  }
  if (runs.history.empty()) return;
  if (!options.building.bridge) tables["returns"] = Returns(context, runs.history).table();
  if (const auto& fit = answer.model().basis().fit; fit && !std::isnan(fit->touching))
    tables["contacts"] = Contacts(context, *runs.basis.counts, fit->persistence.bridge).table();
}

std::vector<std::string> distinct_selectors(const Model& model, std::string_view list) {
  std::vector<std::string> names;
  for (Selection& column : select_columns(Context(), model.labels(), list))
    names.push_back(std::move(column.name));
  return names;
}

}  // namespace mmsm
