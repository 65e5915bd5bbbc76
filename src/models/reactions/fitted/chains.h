#pragma once

#include <array>

#include "models/reactions/fitted/observations.h"

namespace mmsm {

/// By the two ends of a cell, each 0 for a group's settled state and 1 for its fresh one: entry
/// 2 from + to.
using CellValues = std::array<double, 4>;

/// Sums over the hidden states of the observed chains, by the forward-backward algorithm.
struct ChainSums {
  /// `chances` has those of one window, by cell. `fresh_at_first` is the chance that a lineage
  /// begins fresh: at 2 group, and at 2 group + 1 for one that is inherited.
  ChainSums(const Observations& observations, std::vector<CellValues> chances,
            std::span<const double> fresh_at_first, bool by_visit);

  double log_likelihood = 0;
  /// By cell of one window: the derivatives of that by its chances. Times those, they are the
  /// expected numbers of windows.
  std::vector<CellValues> slopes;
  /// Likewise, the expected lineages that begin settled, and fresh.
  std::vector<std::array<double, 2>> firsts;
  /// By visit, if asked for: its expected windows that begin fresh.
  std::vector<float> fresh_windows;
};

}  // namespace mmsm
