#pragma once

#include "models/model.h"

namespace mmsm {

/// Runs of one group, concentration, mixture and setting, which can stand in for each other.
struct Stratum {
  /// Fewer runs of a kind do not show their own scatter.
  static constexpr Index fewest_runs = 5;

  std::string name;
  /// The runs of a family are not independent, so they are drawn or left out together.
  std::vector<std::vector<Index>> families;

  [[nodiscard]] bool shows_scatter() const { return std::ssize(families) >= fewest_runs; }
};

std::vector<Stratum> strata_of(const ModelBasis& basis);

/// Each run's fold. Every stratum is dealt out evenly, so each fold resembles the whole.
std::vector<Index> deal_folds(const ModelBasis& basis, Index folds);

/// 0 for the runs of one fold, and 1 for the others.
std::vector<double> weights_without(const std::vector<Index>& fold_of, Index fold);

}  // namespace mmsm
