#pragma once

#include "count/counts.h"

namespace mmsm {

/// Runs of one group and one concentration, which can stand in for each other.
struct Stratum {
  std::string name;
  std::vector<Index> runs;
};

std::vector<Stratum> strata_of(const Counts& counts);

/// Each run's fold. Every stratum is dealt out evenly, so each fold resembles the whole.
std::vector<Index> deal_folds(const Counts& counts, Index folds);

/// 0 for the runs of one fold, and 1 for the others.
std::vector<double> weights_without(const std::vector<Index>& fold_of, Index fold);

}  // namespace mmsm
