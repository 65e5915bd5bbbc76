#include "selection/fit.h"

#include <algorithm>
#include <cmath>

#include "models/mixture.h"
#include "models/training.h"

namespace mmsm {

std::vector<Cohort> cohorts_of(const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  std::vector<Cohort> cohorts;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const RunCounts& run = counts.runs[i];
    const double ratio = counts.concentration(run) / basis.reference_concentration();
    if (run.info.segment_end(0) <= counts.lag) continue;
    if (basis.options.estimator == Estimator::binned && ratio > 1 + 1e-9) continue;
    auto same = std::find_if(cohorts.begin(), cohorts.end(), [&](const Cohort& cohort) {
      const RunCounts& first = counts.runs[cohort.runs.front()];
      const auto lengths = std::minmax({first.info.segment_end(0), run.info.segment_end(0)});
      return std::abs(ratio / cohort.concentration - 1) < 0.01 &&
             first.info.group == run.info.group && same_conditions(basis, first, run) &&
             start_alike(counts, first, run) && lengths.second <= 2 * lengths.first;
    });
    if (same == cohorts.end())
      same = cohorts.insert(same, {{}, std::abs(ratio - 1) < 1e-9 ? 1 : ratio});
    same->runs.push_back(i);
    if (!basis.parameters.empty()) same->protocol = {{0, basis.parameters.setting_of(run.info)}};
  }
  return cohorts;
}

Observation observe(const Context& context, const Counts& counts, const Cohort& cohort,
                    const std::vector<Selection>& selections) {
  Index last = std::numeric_limits<Index>::max();
  for (const Index run : cohort.runs)
    last = std::min(last, (counts.runs[run].info.segment_end(0) - 1) / counts.lag);
  const Index every = (last + 39) / 40;
  Observation result{cohort.concentration,
                     std::ssize(cohort.runs),
                     std::vector<double>(counts.states.count(), 0.0),
                     {},
                     {},
                     {},
                     cohort.protocol};
  YieldAverage average(counts.states, selections);
  for (const Index i : cohort.runs) {
    const RunCounts& run = counts.runs[i];
    average.add(context, run.census, run.info.subunits, last * counts.lag + 1, every * counts.lag);
    counts.add_mass(run, run.census.frame(0), 1 / static_cast<double>(result.runs), result.start);
  }
  for (Index row = 1; row < average.rows(); ++row) {
    result.steps.push_back(row * every);
    result.means.emplace_back();
    result.errors.emplace_back();
    for (Index column = 0; column < std::ssize(selections); ++column) {
      result.means.back().push_back(average.mean(column, row));
      result.errors.back().push_back(average.error(column, row));
    }
  }
  return result;
}

YieldCase prediction_case(std::shared_ptr<const Model> model, const Observation& observation,
                          double smoothing) {
  PropagateOptions options;
  for (const Index step : observation.steps)
    options.horizon.at.push_back(step * std::llround(model->basis().steps_per_lag()));
  options.horizon.steps = options.horizon.at.back();
  options.conditions.concentration_ratio = observation.concentration;
  options.conditions.protocol = observation.protocol;
  options.conditions.smoothing = smoothing;
  options.accuracy.tolerance = 1e-4;
  if (!observation.start.empty()) options.start = from_shown(model->basis(), observation.start);
  return {std::move(model), std::move(options)};
}

std::vector<Selection> headline_selections(const Counts& counts) {
  std::vector<Selection> selections{{"n1", counts.states.monomers()}};
  if (const Id target = largest_populated_state(counts.states, counts.mean_mass()); target >= 0) {
    const std::string name = fmt::format("n{}", counts.states.size_of(target));
    selections.push_back({name, select_set(counts.states, name, "target")});
  }
  return selections;
}

}  // namespace mmsm
