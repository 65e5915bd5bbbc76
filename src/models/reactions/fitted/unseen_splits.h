#pragma once

#include "models/reactions/fitted/fit.h"

namespace mmsm {

/// Where the largest clusters were never seen to split, the normal approximation to the posterior
/// allows rates at which they would have split often. This weighs such draws.
class UnseenSplits {
 public:
  /// The fit must outlive it.
  UnseenSplits(const StepNetwork& network, const StepFit& fit);

  /// For a departure from the mean: Poisson's likelihood of no split, over its normal
  /// approximation.
  [[nodiscard]] double chance_to_keep(const StepCoefficients& change) const;

 private:
  [[nodiscard]] double splits_at(const StepCoefficients& point) const;

  const StepFit& fit_;
  /// Of each way to split, with its place among the step values.
  std::vector<std::pair<std::size_t, double>> exposures_;
  /// At the posterior's mean, or 0 if a split was seen.
  double expected_ = 0;
};

}  // namespace mmsm
