/// The protocol that gives the highest yield at a deadline.
#ifndef MULTIMSM_OPTIMUM_H
#define MULTIMSM_OPTIMUM_H

#include "multimsm/solution.h"

typedef struct mmsm_optimum mmsm_optimum;

typedef struct mmsm_optimum_options {
  mmsm_index struct_size;
  /// One selector. NULL means the largest well-populated state of the runs.
  const char* target;
  /// Of equal length, in each of which the controls are held. The default is 8.
  mmsm_index segments;
  /// What may change, and its bounds: parameters, and "feed", the share of all subunits that enters
  /// with each later segment. With none, each parameter over the range of the runs.
  const char* const* controls;
  const double* lows;
  const double* highs;
  mmsm_index control_count;
  /// The most that some controls may change from one segment to the next.
  const char* const* limited_controls;
  const double* most_changes;
  mmsm_index limit_count;
  /// Nonzero lets the bounds go past the range of the runs.
  mmsm_index extrapolate;
  /// The yield is averaged over this many draws of the constants. The default is 24.
  mmsm_index draws;
  mmsm_index seed;
} mmsm_optimum_options;

/// @param size  sizeof *options
MMSM_API void mmsm_optimum_options_init(mmsm_optimum_options* options, mmsm_index size);

/// Maximises the yield that is expected under the uncertainty of a reaction model's constants.
/// @param solving  Its steps are the deadline, and its concentration is that of all subunits.
/// @param[out] optimum  Free it with mmsm_optimum_free().
MMSM_API mmsm_status mmsm_optimum_create(mmsm_context* context, const mmsm_model* model,
                                         const mmsm_propagate_options* solving,
                                         const mmsm_optimum_options* options,
                                         mmsm_optimum** optimum);
MMSM_API void mmsm_optimum_free(mmsm_optimum* optimum);

enum {
  /// `step` and each control, as mmsm_propagate_options takes a protocol.
  MMSM_OPTIMUM_PROTOCOL = 0,
  /// One row: `target`, `steps`, the protocol's `yield` and that of the best `constant` setting,
  /// each with `_low`, `_high` and `_expected`; that setting as `constant_<name>`; and `search`,
  /// which is "converged" or says why it stopped.
  MMSM_OPTIMUM_SUMMARY = 1,
  /// `step`, `time`, and `yield` and `constant` with their 95% intervals.
  MMSM_OPTIMUM_YIELDS = 2
};

/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_optimum_table(mmsm_context* context, const mmsm_optimum* optimum,
                                        mmsm_index which, mmsm_table** table);

/// Writes protocol.csv, summary.csv, yields.csv and protocol.svg. It creates the folder if need be.
MMSM_API mmsm_status mmsm_optimum_save(mmsm_context* context, const mmsm_optimum* optimum,
                                       const char* folder);

/// Writes each control as a LAMMPS variable of the timestep, for an input to include.
/// @param timesteps  In one step of the model. 0 takes them from the runs.
MMSM_API mmsm_status mmsm_optimum_save_lammps(mmsm_context* context, const mmsm_optimum* optimum,
                                              const char* path, mmsm_index timesteps);

#endif
