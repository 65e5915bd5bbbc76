#pragma once

#include "models/binned/binned_model.h"

namespace mmsm {

/// A bin's counts, before pruning. The two matrices have the same pattern.
struct BinCounts {
  SparseMatrix subunits;
  SparseMatrix events;
};

std::vector<BinCounts> bin_counts(const Counts& counts, std::span<const double> edges,
                                  double reference, RunWeights weights = {});

/// `basis` has its edges filled in.
std::shared_ptr<BinnedModel> estimate_binned(const Context& context, ModelBasis basis);

/// Normalises the rows of each bin's weights, and fills the empty rows as `policy` says.
std::vector<Bin> normalised_bins(const std::vector<SparseMatrix>& weights, EmptyRows policy);

}  // namespace mmsm
