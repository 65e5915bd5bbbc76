/// Error bars, from models of runs drawn with replacement. Each group, at each concentration, keeps
/// its size. The result depends on the seed, and not on threads or shards.
#ifndef MULTIMSM_BOOTSTRAP_H
#define MULTIMSM_BOOTSTRAP_H

#include "multimsm/free_energy.h"
#include "multimsm/tpt.h"

typedef struct mmsm_bootstrap mmsm_bootstrap;

typedef struct mmsm_bootstrap_options {
  mmsm_index struct_size;
  mmsm_index replicates;
  mmsm_index seed;
  /// Of the percentile interval. The default is 0.95.
  double level;
  /// Finished replicates are kept in this folder and are not computed again. May be NULL.
  const char* folder;
  /// With a `shard_count` above 0, a call computes only its share, into the folder, and returns an
  /// empty table. The same call without shards then merges them.
  mmsm_index shard;
  mmsm_index shard_count;
} mmsm_bootstrap_options;

/// @param size  sizeof *options
MMSM_API void mmsm_bootstrap_options_init(mmsm_bootstrap_options* options, mmsm_index size);

/// Warns of groups with too few runs.
/// @param[out] bootstrap  Free it with mmsm_bootstrap_free().
MMSM_API mmsm_status mmsm_bootstrap_create(mmsm_context* context, const mmsm_model* model,
                                           const mmsm_bootstrap_options* options,
                                           mmsm_bootstrap** bootstrap);
MMSM_API void mmsm_bootstrap_free(mmsm_bootstrap* bootstrap);

/// The next five give the model's own table, in which each estimate X is followed by `X_sd`,
/// `X_low`, `X_high` and `X_mean`. This one is that of mmsm_solution_yields().
MMSM_API mmsm_status mmsm_bootstrap_yields(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                           const mmsm_propagate_options* solving, const char* show,
                                           mmsm_table** yields);

/// That of mmsm_tpt_committors(), or with `by_size` of mmsm_tpt_sizes().
MMSM_API mmsm_status mmsm_bootstrap_committors(mmsm_context* context,
                                               const mmsm_bootstrap* bootstrap,
                                               const mmsm_propagate_options* solving,
                                               const mmsm_tpt_options* route, mmsm_index step,
                                               mmsm_index by_size, mmsm_table** committors);

/// That of MMSM_NETWORK_EDGES, or with `by_group` of MMSM_NETWORK_GROUPS.
MMSM_API mmsm_status mmsm_bootstrap_network(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                            const mmsm_propagate_options* solving,
                                            const mmsm_tpt_options* route, mmsm_index by_group,
                                            mmsm_table** table);

/// That of mmsm_entropy_rates().
MMSM_API mmsm_status mmsm_bootstrap_entropy(mmsm_context* context, const mmsm_bootstrap* bootstrap,
                                            const mmsm_propagate_options* solving, double floor,
                                            mmsm_table** rates);

/// That of MMSM_FREE_ENERGY_SIZES.
MMSM_API mmsm_status mmsm_bootstrap_free_energy(mmsm_context* context,
                                                const mmsm_bootstrap* bootstrap,
                                                const mmsm_free_energy_options* options,
                                                mmsm_table** sizes);

/// The simulated time needed to know the final yield of `target` within each of `errors`: `error`,
/// `time_to_99_percent`, `brute_force_runs`, `brute_force_time`, `model_time`, `speedup`.
/// @param target  Selectors. NULL means the largest well-populated state.
MMSM_API mmsm_status mmsm_bootstrap_efficiency(mmsm_context* context,
                                               const mmsm_bootstrap* bootstrap,
                                               const mmsm_propagate_options* solving,
                                               const char* target, const double* errors,
                                               mmsm_index error_count, mmsm_table** efficiency);

#endif
