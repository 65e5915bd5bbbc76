#include "selection/held_out.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "models/builder.h"
#include "models/strata.h"
#include "selection/fit.h"

namespace mmsm {
namespace {

struct Squares {
  /// Sums of squares: of the gaps, and of the errors that should explain them.
  double gaps = 0;
  double errors = 0;
  double count = 0;
};

/// `predicted` holds each fold's model's yields from the start of fold `fold`.
void add_rows(Index fold, const Observation& seen, const Observation& everyone,
              std::span<const Yields> predicted, const std::vector<Selection>& selections,
              Table& table, Squares& misfit) {
  const double scale =
      std::sqrt(static_cast<double>(everyone.runs) / static_cast<double>(seen.runs));
  for (std::size_t row = 0; row < seen.steps.size(); ++row) {
    for (std::size_t k = 0; k < selections.size(); ++k) {
      Moments models;
      for (const Yields& yields : predicted) models.add(yields[row][k]);
      // The jackknife's error, for a model with one fold less than all.
      const double model_error = models.spread() * std::sqrt(static_cast<double>(models.count()));
      // The spread of all the cohort's runs is better known than that of a fold's few.
      const std::size_t near = std::min<std::size_t>(
          std::lower_bound(everyone.steps.begin(), everyone.steps.end(), seen.steps[row]) -
              everyone.steps.begin(),
          everyone.steps.size() - 1);
      const double run_error = everyone.errors[near][k] * scale;
      table.add_row({fold, seen.concentration, seen.steps[row], selections[k].name,
                     predicted[fold][row][k], model_error, seen.means[row][k], run_error});
      if (std::isnan(run_error)) continue;
      misfit.gaps += std::pow(predicted[fold][row][k] - seen.means[row][k], 2);
      misfit.errors += model_error * model_error + run_error * run_error;
      ++misfit.count;
    }
  }
}

}  // namespace

HeldOut test_held_out(const Context& context, const Model& model, Index folds,
                      const std::string& show) {
  const Counts& counts = model.counts("validation");
  HeldOut result{{{"fold", Table::Integers{}},
                  {"concentration", Table::Reals{}},
                  {"step", Table::Integers{}},
                  {"selector", Table::Texts{}},
                  {"predicted", Table::Reals{}},
                  {"predicted_error", Table::Reals{}},
                  {"observed", Table::Reals{}},
                  {"observed_error", Table::Reals{}}},
                 {"held_out", missing, missing, ""}};
  const std::vector<Cohort> cohorts = cohorts_of(model.basis());
  Index usable = 0;
  for (const Cohort& cohort : cohorts) usable += std::ssize(cohort.runs);
  if (usable < 4) {
    result.check.problem = fmt::format(
        "with {} usable runs, none can be held out to test the model; add runs", usable);
    return result;
  }
  folds = std::min(folds, usable);
  const std::vector<Index> fold_of = deal_folds(model.basis(), folds);
  const std::vector<Selection> selections =
      show.empty() ? headline_selections(counts) : select_columns(context, counts.states, show);
  const Builder builder(context.part(0, 0), model);
  std::vector<std::shared_ptr<const Model>> models(folds);
  parallel_for(context.part(0, 0.1), "validating", folds, [&](Index fold, const Context& inner) {
    models[fold] = builder.build(inner.quiet(), weights_without(fold_of, fold));
  });

  Squares misfit;
  for (Index c = 0; c < std::ssize(cohorts); ++c) {
    std::vector<std::pair<Index, Observation>> held_out;
    std::vector<YieldCase> cases;
    const auto pairs = static_cast<double>(folds * std::min(folds, std::ssize(cohorts[c].runs)));
    context.require_memory(pairs * (8.0 * counts.states.count() + 3000), "so many folds");
    for (Index fold = 0; fold < folds; ++fold) {
      Cohort held = cohorts[c];
      std::erase_if(held.runs, [&](Index run) { return fold_of[run] != fold; });
      if (held.runs.empty()) continue;
      held_out.emplace_back(fold, observe(context, counts, held, selections));
      for (const auto& other : models)
        cases.push_back(prediction_case(other, held_out.back().second));
    }
    const Context solving = context.part(0.1, 1);
    const std::vector<Yields> predicted =
        propagate_yields(solving.part_of(c, 1, std::ssize(cohorts)), cases, selections);
    const Observation everyone = observe(context, counts, cohorts[c], selections);
    for (Index k = 0; k < std::ssize(held_out); ++k) {
      add_rows(held_out[k].first, held_out[k].second, everyone,
               std::span(predicted).subspan(k * folds, folds), selections, result.table, misfit);
    }
  }
  Check& check = result.check;
  check.value = std::sqrt(misfit.gaps / misfit.count);
  check.limit = std::max(0.02, 2 * std::sqrt(misfit.errors / misfit.count));
  if (check.value > check.limit) {
    check.problem = fmt::format(
        "the model misses the yields of held-out runs by {:.3f} on average, where noise "
        "explains {:.3f}; it is biased, and error bars do not include that",
        check.value, std::sqrt(misfit.errors / misfit.count));
  }
  return result;
}

}  // namespace mmsm
