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

/// How far a model, and its prediction under given options, can be trusted.
struct Validation {
  /// `history` holds the model's runs. Without it, no other lag can be tested.
  Validation(const Context& context, const std::shared_ptr<const Model>& model,
             const History* history, const PropagateOptions& solving,
             const ValidationOptions& options);

  /// One row: `trusted`, `suggested_lag`, `steps`, `verdict`.
  Table summary;
  Table checks;
  LagTests lags;
  Table held_out;
  Table bins;
  /// `state`, `size`, `mass`, `exits`, `bins_seen`, `predicted_peak`.
  Table states;
};

}  // namespace mmsm
