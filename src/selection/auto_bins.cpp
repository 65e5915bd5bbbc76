#include "selection/auto_bins.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/parallel.h"
#include "models/builder.h"
#include "models/strata.h"
#include "selection/bin_likelihood.h"
#include "selection/fit.h"

// The places of the edges come from a likelihood, which has little noise. Their number comes from
// the yields of held-out runs, which is what a model is for.

namespace mmsm {
namespace {

constexpr Index most_folds = 8;

/// Scores edges by the yields of each fold's runs, as the other folds predict them.
class FoldErrors {
 public:
  FoldErrors(const Context& context, const ModelBasis& basis, Index folds)
      : basis_(basis),
        fold_of_(deal_folds(basis, folds)),
        selections_(headline_selections(*basis.counts)),
        observations_(folds) {
    basis_.options.prune = 1;
    for (const Cohort& cohort : cohorts_of(basis)) {
      for (Index fold = 0; fold < folds; ++fold) {
        Cohort held = cohort;
        std::erase_if(held.runs, [&](Index run) { return fold_of_[run] != fold; });
        if (!held.runs.empty())
          observations_[fold].push_back(observe(context, *basis.counts, held, selections_));
      }
    }
  }

  /// The squared error of each fold.
  std::vector<double> operator()(const Context& context, std::vector<double> edges) const {
    ModelBasis basis = basis_;
    basis.options.edges = std::move(edges);
    const Builder builder(context, std::move(basis));
    std::vector<YieldCase> cases;
    for (Index fold = 0; fold < std::ssize(observations_); ++fold) {
      const std::shared_ptr<const Model> model =
          builder.build(context, weights_without(fold_of_, fold));
      for (const Observation& seen : observations_[fold])
        cases.push_back(prediction_case(model, seen));
    }
    const std::vector<Yields> predicted = propagate_yields(context, cases, selections_);
    auto next = predicted.begin();
    std::vector<double> errors;
    for (const std::vector<Observation>& fold : observations_) {
      double& error = errors.emplace_back(0);
      for (const Observation& seen : fold) error += squared_error(*next++, seen);
    }
    return errors;
  }

 private:
  static double squared_error(const Yields& predicted, const Observation& seen) {
    double sum = 0;
    for (std::size_t row = 0; row < predicted.size(); ++row) {
      for (std::size_t k = 0; k < predicted[row].size(); ++k)
        sum += std::pow(predicted[row][k] - seen.means[row][k], 2);
    }
    return sum * static_cast<double>(seen.runs) / static_cast<double>(predicted.size());
  }

  ModelBasis basis_;
  std::vector<Index> fold_of_;
  std::vector<Selection> selections_;
  /// By fold, one for each cohort that has runs in it.
  std::vector<std::vector<Observation>> observations_;
};

}  // namespace

std::vector<double> cross_validated_edges(const Context& context, const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  const Sampling sampling(counts, basis.reference_concentration());
  Index usable = 0;
  for (const Cohort& cohort : cohorts_of(basis)) usable += std::ssize(cohort.runs);
  const Index folds = std::min(most_folds, usable);
  if (folds < 3 || usable < std::ssize(counts.runs) / 2 || sampling.levels().empty()) {
    // The cube root is the usual balance of a histogram's bias against its noise.
    const Index bins = std::llround(std::cbrt(static_cast<double>(counts.windows())) / 6);
    return sampling.balanced_edges(std::clamp<Index>(bins, 1, 10));
  }
  const std::vector<std::vector<double>> candidates =
      likeliest_edges(context.part(0, 0.2), basis, BinCells(basis, sampling), folds);
  const FoldErrors errors_of(context, basis, folds);
  std::vector<std::vector<double>> errors(candidates.size());
  parallel_for(
      context.part(0.2, 1), "choosing bins", std::ssize(candidates),
      [&](Index k, const Context& inner) { errors[k] = errors_of(inner.quiet(), candidates[k]); });
  const std::vector<double>& least =
      *std::min_element(errors.begin(), errors.end(), [](const auto& a, const auto& b) {
        return std::accumulate(a.begin(), a.end(), 0.0) < std::accumulate(b.begin(), b.end(), 0.0);
      });
  // The most bins within one standard error of the best: the bias of too few grows with the
  // horizon, where short runs cannot show it.
  for (Index k = std::ssize(candidates) - 1;; --k) {
    Moments excess;
    for (Index fold = 0; fold < folds; ++fold) excess.add(errors[k][fold] - least[fold]);
    if (k == 0 || excess.mean() <= excess.error()) return candidates[k];
  }
}

}  // namespace mmsm
