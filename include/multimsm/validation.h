/// How far a model and its prediction can be trusted.
#ifndef MULTIMSM_VALIDATION_H
#define MULTIMSM_VALIDATION_H

#include "multimsm/solution.h"

typedef struct mmsm_validation mmsm_validation;

typedef struct mmsm_validation_options {
  mmsm_index struct_size;
  /// Each fold of runs is predicted from the others.
  mmsm_index folds;
  /// The longest lag to test. 0 takes 16 times the model's, within an eighth of the longest run.
  mmsm_index most_lag;
  /// The yields to compare. NULL means the monomers and the largest well-populated size.
  const char* show;
  /// For telling bias from noise.
  mmsm_index replicates;
} mmsm_validation_options;

/// @param size  sizeof *options
MMSM_API void mmsm_validation_options_init(mmsm_validation_options* options, mmsm_index size);

/// @param history  The model's runs. With NULL, no other lag is tested.
/// @param solving  The prediction to judge.
/// @param[out] validation  Free it with mmsm_validation_free().
MMSM_API mmsm_status mmsm_validation_create(mmsm_context* context, const mmsm_model* model,
                                            const mmsm_history* history,
                                            const mmsm_propagate_options* solving,
                                            const mmsm_validation_options* options,
                                            mmsm_validation** validation);
MMSM_API void mmsm_validation_free(mmsm_validation* validation);

enum {
  /// One row: `trusted` (1 if every check ran and passed), `suggested_lag`, `steps`, and the
  /// `verdict` in plain words.
  MMSM_VALIDATION_SUMMARY = 0,
  /// As mmsm_model_checks(), with the further checks behind the verdict.
  MMSM_VALIDATION_CHECKS = 1,
  /// `bin`, `lag`, `rank`, `timescale`. This and the next fail without a history.
  MMSM_VALIDATION_TIMESCALES = 2,
  /// The chance to be of the same size after a longer `lag`: `bin`, `size`, `lag`, `predicted`,
  /// `observed`, `error`.
  MMSM_VALIDATION_CHAPMAN_KOLMOGOROV = 3,
  /// `fold`, `concentration`, `step`, `selector`, `predicted`, `predicted_error`, `observed`,
  /// `observed_error`.
  MMSM_VALIDATION_HELD_OUT = 4,
  /// As mmsm_model_bins(). A mass-action model's runs are put in automatic bins.
  MMSM_VALIDATION_BINS = 5,
  /// `state`, `size`, `mass` (in the runs), `exits` (seen), `bins_seen`, `predicted_peak`.
  MMSM_VALIDATION_STATES = 6
};

/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_validation_table(mmsm_context* context, const mmsm_validation* validation,
                                           mmsm_index which, mmsm_table** table);

#endif
