#pragma once

#include "propagate/solution.h"
#include "selection/held_out.h"
#include "selection/lag_tests.h"

namespace mmsm {

struct ValidationOptions {
  Index folds = 4;
  /// The longest lag to test. 0 takes 16 times the model's, within an eighth of the longest run.
  Index most_lag = 0;
  /// The yields to compare. Empty takes the monomers and the largest well-populated size.
  std::string show;
  Index replicates = 40;
};

/// All that a verdict rests on. A study has most of it already.
struct Evidence {
  /// Fills in `lags` and `held_out`. `binned` is the model, or one of the same runs in bins.
  /// `history` holds those runs; without it, no other lag can be tested.
  void test_on_runs(const Context& context, const Model& model, const Model& binned,
                    const History* history, const ValidationOptions& options);

  std::vector<Check> model_checks;
  LagTests lags;
  HeldOut held_out;
  /// The prediction to judge, and what solving it warned of.
  std::shared_ptr<const Solution> solution;
  std::vector<std::string> solution_warnings;
  /// For the check for bias, at the same steps: the other estimator's solution, and this one's
  /// yields with bootstrap errors, the last of headline_selections() among them.
  std::shared_ptr<const Solution> other;
  Table resampled;
  /// Why either of those is missing.
  std::string obstacle;
};

/// How far a model, and its prediction under given options, can be trusted.
struct Validation {
  /// `binned` is as for Evidence::test_on_runs().
  Validation(Evidence evidence, const Model& binned);

  /// One row: `trusted`, `suggested_lag`, `steps`, `verdict`.
  Table summary;
  Table checks;
  LagTests lags;
  Table held_out;
  Table bins;
  /// `state`, `size`, `mass`, `exits`, `bins_seen`, `predicted_peak`.
  Table states;
};

/// Gathers the evidence, and judges it.
Validation validate(const Context& context, const std::shared_ptr<const Model>& model,
                    const History* history, PropagateOptions solving,
                    const ValidationOptions& options);

}  // namespace mmsm
