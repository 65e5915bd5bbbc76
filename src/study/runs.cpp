#include "study/runs.h"

#include "core/labels.h"
#include "core/text.h"
#include "count/bridging.h"
#include "count/renumbering.h"
#include "models/model_units.h"
#include "selection/checks.h"
#include "selection/unlike_runs.h"
#include "study/aggregation.h"
#include "track/runs/copies.h"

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

/// Counts that hold their frames are counted anew with the other runs. Older ones fix the lag and
/// the bridging.
std::shared_ptr<const Counts> counted(const Context& context, const History* history,
                                      std::shared_ptr<const Counts> stored,
                                      const StudyOptions& options) {
  const Index lag = options.lag.value_or(stored ? stored->lag : 1);
  if (!stored || stored->has_frames()) {
    History all = stored ? stored->history() : History();
    if (history != nullptr) all.insert(all.end(), history->begin(), history->end());
    return std::make_shared<const Counts>(count(context, without_copies(context, all), lag));
  }
  if (lag != stored->lag) {
    fail(Fault::bad_argument, "the counts are at lag {}, not {}; another lag needs the history",
         stored->lag, lag);
  }
  if (const Index bridge = options.building.bridge.value_or(stored->bridge);
      (bridge < 2 ? 0 : bridge) != stored->bridge) {
    fail(Fault::bad_argument,
         "the counts are bridged over {} frames, not {}; another bridging needs the history",
         stored->bridge, bridge);
  }
  if (history == nullptr) return stored;
  return std::make_shared<const Counts>(
      merge(context, *stored, count_bridged(context, *history, lag, stored->bridge)));
}

}  // namespace

PropagateOptions StudyRuns::solving_for(const Context& context, const ModelBasis& model,
                                        const NamedConditions& named) const {
  PropagateOptions result = solving;
  if (std::ssize(result.start) == basis.states->count())
    result.start =
        from_shown(model, carried_over(*basis.states, result.start, model.counts->states));
  return under(context, model, std::move(result), named);
}

StudyRuns count_runs(const Context& context, const History* history,
                     std::shared_ptr<const Counts> counts, StudyOptions& options, Tables& tables) {
  counts = counted(context, history, std::move(counts), options);
  warn_of_gel(context, *counts);
  const std::string& target = options.route.target;
  const bool one_product = has_single_product(*counts);
  // Mistakes in the options should show before the long work. Growth may yet reach a size that no
  // run holds.
  for (const std::string_view item : split(target, ',')) {
    const auto pattern = parse_pattern(item);
    if (names_descriptors(item) && !(pattern && pattern->sizes.low > counts->largest_seen()))
      select_set(counts->states, item, "selector");
  }
  select_columns(context.quiet(), counts->states, options.show.value_or("sizes"));

  ModelBasis basis = basis_from(counts, options.building);
  take_quantities(context, basis, options.solving, options.named);
  if (!std::isnan(options.standard_molarity)) {
    require_molar(basis, "the standard concentration");
    options.standard_concentration = options.standard_molarity / basis.options.units.molar;
  }
  StudyRuns runs{counts->has_frames() ? counts->history() : History(), std::move(basis),
                 options.solving, one_product || !target.empty()};
  runs.solving.horizon = {runs.solving.horizon.steps, {}, 201, true};
  runs.solving.start = labelled_start(counts->states, options);
  under(context, runs.basis, runs.solving, options.named);
  if (const std::string unlike = unlike_runs_warning(*counts, runs.basis.parameters);
      !unlike.empty())
    context.warn("{}", unlike);
  if (!runs.history.empty()) tables["inputs"] = run_table(infos_of(runs.history));
  if (!runs.basis.parameters.empty()) tables["parameters"] = runs.basis.parameters.table();
  return runs;
}

}  // namespace mmsm
