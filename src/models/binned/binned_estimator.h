#pragma once

#include "models/binned/binned_model.h"

namespace mmsm {

/// A bin's counts, before pruning. The two matrices have the same pattern.
struct BinCounts {
  SparseMatrix subunits;
  SparseMatrix events;
};

/// Each run's part in the counts of each bin, so that any weighting of the runs is cheap.
class BinLedger {
 public:
  /// `reference` is c0.
  BinLedger(const Counts& counts, std::span<const double> edges, double reference);

  /// By bin. Transitions seen only in runs of weight 0 have no entry.
  [[nodiscard]] std::vector<BinCounts> pooled(RunWeights weights) const;

 private:
  /// One run's counts of one transition, over all the monomer numbers of a bin.
  struct Share {
    Id from;
    Id to;
    Index run;
    double subunits;
    double events;
  };

  Id states_;
  /// By bin, sorted by states and then by run.
  std::vector<std::vector<Share>> shares_;
};

std::vector<BinCounts> bin_counts(const Counts& counts, std::span<const double> edges,
                                  double reference, RunWeights weights = {});

/// `basis` has its edges filled in.
std::shared_ptr<BinnedModel> estimate_binned(const Context& context, ModelBasis basis);
/// The same, from the ledger of those counts and edges.
std::shared_ptr<BinnedModel> estimate_binned(const Context& context, ModelBasis basis,
                                             const BinLedger& ledger);

/// Normalises the rows of each bin's weights, and fills the empty rows as `policy` says.
std::vector<Bin> normalised_bins(const std::vector<SparseMatrix>& weights, EmptyRows policy);

}  // namespace mmsm
