#include "selection/forecast.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "models/appearance.h"
#include "uncertainty/folds.h"

namespace mmsm {
namespace {

constexpr Index forecast_folds = 4;
constexpr Index forecast_times = 8;

/// The monomers, and the sizes above which the last frames hold two thirds, a third and a tenth of
/// their assembled mass.
std::vector<std::pair<Id, Id>> forecast_ranges(const Counts& counts) {
  std::vector<double> mass(counts.states.count(), 0.0);
  Id subunits = 0;
  for (const RunCounts& run : counts.runs) {
    counts.add_mass(run, run.shown().frame(run.info.frames - 1), 1, mass);
    subunits = std::max(subunits, run.info.subunits);
  }
  double assembled = 0;
  for (Id state = 0; state < counts.states.count(); ++state)
    assembled += counts.states.size_of(state) > 1 ? mass[state] : 0;
  std::vector<std::pair<Id, Id>> ranges{{1, 1}};
  double above = 0;
  for (Id state = counts.states.count(); state-- > 0 && counts.states.size_of(state) > 2;) {
    const std::pair range(counts.states.size_of(state), subunits);
    for (const double share : {0.1, 1.0 / 3, 2.0 / 3}) {
      const bool crosses = above < share * assembled && above + mass[state] >= share * assembled;
      if (crosses && ranges.back() != range) ranges.push_back(range);
    }
    above += mass[state];
  }
  return ranges;
}

}  // namespace

double Forecast::root_mean_square() const {
  Moments squares;
  for (const double error : errors) squares.add(error);
  return std::sqrt(squares.mean());
}

bool Forecast::beats(const Forecast& other) const {
  Moments gain;
  for (std::size_t run = 0; run < errors.size(); ++run) gain.add(other.errors[run] - errors[run]);
  return gain.mean() > 2.5 * gain.error() && root_mean_square() < 0.9 * other.root_mean_square();
}

ForecastTest::ForecastTest(const ModelBasis& basis)
    : counts_(basis.counts),
      ranges_(forecast_ranges(*counts_)),
      fold_of_(deal_folds(basis, forecast_folds)) {
  const Counts& counts = *counts_;
  if (std::ssize(counts.runs) < forecast_folds) return;
  const std::vector<Selection> selections = ranges_in(counts.states);
  for (const Cohort& cohort : cohorts_of(basis)) {
    Index last = std::numeric_limits<Index>::max();
    for (const Index run : cohort.runs)
      last = std::min(last, (counts.runs[run].info.segment_end(0) - 1) / counts.lag);
    Trial& trial =
        trials_.emplace_back(Trial{cohort, kept_steps({last, {}, forecast_times + 1}), {}});
    trial.steps.erase(trial.steps.begin());
    for (const Index i : cohort.runs) {
      Yields& observed = trial.observed.emplace_back();
      for (const Index step : trial.steps) {
        std::vector<double> mass(counts.states.count(), 0.0);
        counts.add_mass(counts.runs[i], counts.runs[i].shown().frame(step * counts.lag), 1, mass);
        observed.emplace_back();
        for (const Selection& selection : selections)
          observed.back().push_back(selection.sum(mass));
      }
    }
  }
}

std::vector<Selection> ForecastTest::ranges_in(const StateSpace& states) const {
  std::vector<Selection> selections;
  for (const auto& [low, high] : ranges_) {
    Selection& own = selections.emplace_back();
    own.name = low == high ? fmt::format("n{}", low) : fmt::format("n{}-{}", low, high);
    for (Id state = 0; state < states.count(); ++state) {
      if (states.size_of(state) >= low && states.size_of(state) <= high)
        own.states.push_back(state);
    }
  }
  return selections;
}

void ForecastTest::add_misses(const Trial& trial, const std::vector<Yields>& by_fold,
                              Forecast& forecast) const {
  const std::vector<Index>& runs = trial.cohort.runs;
  const std::size_t first = forecast.errors.size();
  forecast.errors.resize(first + runs.size(), 0.0);
  const std::vector<Selection> selections = ranges_in(counts_->states);
  for (std::size_t row = 0; row < trial.steps.size(); ++row) {
    for (std::size_t k = 0; k < ranges_.size(); ++k) {
      Moments gaps;
      double predicted = 0;
      double subunits = 0;
      for (std::size_t i = 0; i < runs.size(); ++i) {
        const double own = by_fold[fold_of_[runs[i]]][row][k];
        const double gap = own - trial.observed[i][row][k];
        gaps.add(gap);
        forecast.errors[first + i] +=
            gap * gap / static_cast<double>(trial.steps.size() * ranges_.size());
        predicted += own / static_cast<double>(runs.size());
        subunits += counts_->runs[runs[i]].info.subunits;
      }
      if (runs.size() < 3) continue;
      // A few small boxes scatter by whole clusters, which their own spread may not show. The
      // monomers scatter by the large clusters that they went into.
      const Id cluster = ranges_[std::min(std::max<std::size_t>(k, 1), ranges_.size() - 1)].first;
      const double counting =
          std::sqrt(std::abs(predicted * (1 - predicted)) * cluster / subunits) / 2;
      // As Student's t widens 2.5 standard errors.
      const double errors = 2.5 + 4.5 / static_cast<double>(runs.size() - 1);
      const double noise = errors * std::max(gaps.error(), counting);
      if (forecast.step > 0 && std::abs(gaps.mean()) - noise <= forecast.miss - forecast.noise)
        continue;
      forecast.miss = std::abs(gaps.mean());
      forecast.noise = noise;
      forecast.step = trial.steps[row];
      forecast.selector = selections[k].name;
    }
  }
}

Forecast ForecastTest::of(const Context& context, const Builder& builder) const {
  Forecast forecast;
  if (trials_.empty()) return forecast;
  const Counts& counts = *builder.basis().counts;
  const std::vector<Selection> selections = as_shown(builder.basis(), ranges_in(counts.states));
  std::vector<std::vector<Yields>> predicted(trials_.size(), std::vector<Yields>(forecast_folds));
  parallel_for(context, "forecasting", forecast_folds, [&](Index fold, const Context& inner) {
    const std::shared_ptr<const Model> model =
        builder.build(inner.quiet(), weights_without(fold_of_, fold));
    for (std::size_t k = 0; k < trials_.size(); ++k) {
      std::vector<Index> held = trials_[k].cohort.runs;
      std::erase_if(held, [&](Index run) { return fold_of_[run] != fold; });
      if (held.empty()) continue;
      PropagateOptions options;
      options.horizon = {trials_[k].steps.back(), trials_[k].steps};
      options.conditions.concentration = trials_[k].cohort.concentration;
      options.conditions.protocol = trials_[k].cohort.protocol;
      options.accuracy.tolerance = 1e-3;
      options.start.assign(counts.states.count(), 0.0);
      for (const Index run : held) {
        counts.add_mass(counts.runs[run], counts.runs[run].census.frame(0),
                        1 / static_cast<double>(held.size()), options.start);
      }
      predicted[k][fold] = yields_of(inner, {model, options}, selections);
    }
  });
  for (std::size_t k = 0; k < trials_.size(); ++k) add_misses(trials_[k], predicted[k], forecast);
  return forecast;
}

}  // namespace mmsm
