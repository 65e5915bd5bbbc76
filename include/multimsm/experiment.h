/// What an experiment records, and a fit to it. docs/experiments.md defines the terms and columns.
#ifndef MULTIMSM_EXPERIMENT_H
#define MULTIMSM_EXPERIMENT_H

#include "multimsm/bootstrap.h"

/// What is read off a signal, with a row per concentration: `concentration`, `steps`, `final`,
/// `lag_time`, `half_time`, `exponent`, `equilibrium` and `critical_concentration`.
/// @param concentrations  Ratios to the model's. With none, it takes that of the options.
/// @param signal  One selector, or a weighted sum of them.
MMSM_API mmsm_status mmsm_summarise(mmsm_context* context, const mmsm_model* model,
                                    const mmsm_propagate_options* options,
                                    const double* concentrations, mmsm_index concentration_count,
                                    const char* signal, mmsm_table** summary);

/// The same, with `_sd`, `_low`, `_high` and `_mean` after each estimate.
MMSM_API mmsm_status mmsm_bootstrap_summarise(mmsm_context* context,
                                              const mmsm_bootstrap* bootstrap,
                                              const mmsm_propagate_options* solving,
                                              const double* concentrations,
                                              mmsm_index concentration_count, const char* signal,
                                              mmsm_table** summary);

typedef struct mmsm_fit mmsm_fit;

typedef struct mmsm_fit_options {
  mmsm_index struct_size;
  /// What the instrument records, such as "scattering" or "bound". It must be given.
  const char* signal;
  /// The parameters to free beside time_unit, bond_energy and scale, each as "NAME" or
  /// "NAME=START".
  const char* const* freed;
  mmsm_index freed_count;
  /// Those to hold, each as "NAME" or "NAME=VALUE".
  const char* const* fixed;
  mmsm_index fixed_count;
  mmsm_index seed;
} mmsm_fit_options;

/// @param size  sizeof *options
MMSM_API void mmsm_fit_options_init(mmsm_fit_options* options, mmsm_index size);

/// Fits a reaction model to the measurements in a text file. It warns if the mechanism does not
/// fit, and of parameters that the data cannot fix.
/// @param[out] fit  Free it with mmsm_fit_free().
MMSM_API mmsm_status mmsm_fit_create(mmsm_context* context, const mmsm_model* model,
                                     const char* path, const mmsm_fit_options* options,
                                     mmsm_fit** fit);
/// The same for a table with the columns that such a file has.
MMSM_API mmsm_status mmsm_fit_from_table(mmsm_context* context, const mmsm_model* model,
                                         const mmsm_table* measurements,
                                         const mmsm_fit_options* options, mmsm_fit** fit);
MMSM_API void mmsm_fit_free(mmsm_fit* fit);

enum {
  /// `parameter`, `value`, `low`, `high`, `unit` and `status`.
  MMSM_FIT_PARAMETERS = 0,
  /// One row, with the `verdict`: fits, close, fails or untested.
  MMSM_FIT_SUMMARY = 1,
  /// Each sample's conditions, `readings`, `noise` and `residual`.
  MMSM_FIT_SAMPLES = 2,
  /// Each reading's conditions, `signal`, `fitted` and `residual`.
  MMSM_FIT_POINTS = 3
};

/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_fit_table(mmsm_context* context, const mmsm_fit* fit, mmsm_index which,
                                    mmsm_table** table);

/// The fitted model. Its bootstrap draws from what the runs and the data allow together.
/// @param[out] model  Free it with mmsm_model_free().
MMSM_API mmsm_status mmsm_fit_model(mmsm_context* context, const mmsm_fit* fit, mmsm_model** model);

/// Writes fitted.mmm, the four tables and report.html. It creates the folder if need be.
MMSM_API mmsm_status mmsm_fit_save(mmsm_context* context, const mmsm_fit* fit, const char* folder);

#endif
