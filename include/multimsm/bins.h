/// Improving the bins of a binned model, as the paper's supplement does. Both calls give a row per
/// edge: `edge`, `fixed`, and their measure before and after as `first_cost` and `cost`.
#ifndef MULTIMSM_BINS_H
#define MULTIMSM_BINS_H

#include "multimsm/bootstrap.h"

typedef struct mmsm_bins_options {
  mmsm_index struct_size;
  /// The yields to judge by. NULL means the monomers and the largest well-populated size.
  const char* show;
  /// Edges that must stay, and are added if the model lacks them.
  const double* fixed;
  mmsm_index fixed_count;
  /// The most passes over the edges, or the most splits.
  mmsm_index cycles;
  /// The rest is for mmsm_bins_optimise(): the p of the norm (which may be infinite), the places
  /// tried for each edge, and the smoothing.
  double norm;
  mmsm_index candidates;
  double smoothing;
} mmsm_bins_options;

/// @param size  sizeof *options
MMSM_API void mmsm_bins_options_init(mmsm_bins_options* options, mmsm_index size);

/// Moves one edge at a time to bring the predicted yields nearer to observed ones.
/// @param observed  Counts of other runs, at the model's lag. NULL means the model's own runs.
MMSM_API mmsm_status mmsm_bins_optimise(mmsm_context* context, const mmsm_model* model,
                                        const mmsm_counts* observed,
                                        const mmsm_bins_options* options, mmsm_table** edges);

/// Splits the bin in which the bootstrap error grows most, while that lowers the largest error.
MMSM_API mmsm_status mmsm_bins_refine(mmsm_context* context, const mmsm_model* model,
                                      const mmsm_bootstrap_options* resampling,
                                      const mmsm_propagate_options* solving,
                                      const mmsm_bins_options* options, mmsm_table** edges);

#endif
