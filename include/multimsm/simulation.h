/// Exact stochastic runs of a mass-action model in a well-mixed box of a few subunits.
#ifndef MULTIMSM_SIMULATION_H
#define MULTIMSM_SIMULATION_H

#include "multimsm/solution.h"

typedef struct mmsm_simulation mmsm_simulation;

typedef struct mmsm_simulate_options {
  mmsm_index struct_size;
  /// The number of boxes. The default is 1.
  mmsm_index runs;
  /// One seed gives one result, on any number of threads.
  mmsm_index seed;
  /// Selectors. Each run notes when its first such cluster forms.
  const char* target;
  /// Nonzero ends each run then.
  mmsm_index stop_at_target;
} mmsm_simulate_options;

/// @param size  sizeof *options
MMSM_API void mmsm_simulate_options_init(mmsm_simulate_options* options, mmsm_index size);

/// Each box holds `subunits` subunits, at the concentration of `solving`. That also gives the
/// start, the protocol and the steps to keep. A box cannot be diluted or fed.
/// @param[out] simulation  Free it with mmsm_simulation_free().
MMSM_API mmsm_status mmsm_simulate(mmsm_context* context, const mmsm_model* model,
                                   mmsm_index subunits, const mmsm_propagate_options* solving,
                                   const mmsm_simulate_options* options,
                                   mmsm_simulation** simulation);
MMSM_API void mmsm_simulation_free(mmsm_simulation* simulation);

/// `run`, `step`, `time` and the mass fraction of each selector, at the kept steps of each run.
/// @param show  As for mmsm_history_yields().
MMSM_API mmsm_status mmsm_simulation_yields(mmsm_context* context,
                                            const mmsm_simulation* simulation, const char* show,
                                            mmsm_table** yields);

/// A row per run: `run`, `events`, and when the target first formed, as `first_step` (which need
/// not be whole) and `first_time`. Both are NaN if it did not form by the horizon.
MMSM_API mmsm_status mmsm_simulation_runs(mmsm_context* context, const mmsm_simulation* simulation,
                                          mmsm_table** runs);

#endif
