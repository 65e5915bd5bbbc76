/// The build stage. A model gives the transition matrix for any distribution of mass.
#ifndef MULTIMSM_MODEL_H
#define MULTIMSM_MODEL_H

#include "multimsm/counts.h"
#include "multimsm/matrix.h"

typedef struct mmsm_model mmsm_model;

/// The paper's one matrix per range of monomer fraction; the reactions that a lag shows, with
/// counted constants; and the *reaction model*, of reversible joins and splits that are fitted
/// across the lag, pooled, and carried past the largest size seen. It chooses its states, and which
/// contacts and gaps are too brief to count. ELEMENTARY is that model between sizes alone, which
/// chooses neither. All but the first are mass-action models to every other call.
enum {
  MMSM_ESTIMATOR_BINNED = 0,
  MMSM_ESTIMATOR_MASS_ACTION = 1,
  MMSM_ESTIMATOR_ELEMENTARY = 2,
  MMSM_ESTIMATOR_REACTIONS = 3
};

/// A state is a cluster's size with its bond counts, or its size alone.
enum { MMSM_STATES_BONDS = 0, MMSM_STATES_SIZE = 1 };

/// A state with no counts in a bin takes its row from the nearest bin that has one, or stays put.
enum { MMSM_EMPTY_ROWS_NEAREST = 0, MMSM_EMPTY_ROWS_STAY = 1 };

typedef struct mmsm_build_options {
  mmsm_index struct_size;
  /// -1 takes the reaction model.
  mmsm_index estimator;
  /// Bin edges, rising from 0 to 1. With none, they are chosen by cross-validation over the runs.
  const double* edges;
  mmsm_index edge_count;
  /// Drops a bin's transitions, or the reactions, that have fewer events than this.
  mmsm_index prune;
  mmsm_index empty_rows;
  /// c0, the total concentration that monomer fractions refer to. 0 takes the runs' highest.
  /// For runs without volumes, it states their one concentration.
  double concentration;
  /// ELEMENTARY pools the states of a size in any case.
  mmsm_index states;
  /// The parameters of the runs that rates depend on, such as "energy" or "1/temperature".
  const char* const* vary;
  mmsm_index vary_count;
  /// Their values in the model. By default it has the runs' values that are nearest to the middle.
  const char* const* set_names;
  const double* set_values;
  mmsm_index set_count;
  /// The frames over which the reaction model bridges gaps, as mmsm_count_bridged() does. With -1,
  /// the default, it takes those of the counts if they are bridged, and else chooses.
  mmsm_index bridge;
  /// The reaction model takes two subunits for bound only if they stay together for this many more
  /// frames. It chooses with -1, the default.
  mmsm_index contact;
  /// The size past which none of its clusters grows. With 0, it goes by the runs.
  mmsm_index largest;
  /// Nonzero has it tell apart even the types that make no difference in the runs.
  mmsm_index all_types;
  /// What a length and a time of 1 stand for, such as "5nm" and "2ns". By default the runs' format
  /// says, if it can.
  const char* length_unit;
  const char* time_unit;
  /// In place of a length: what one subunit per unit volume stands for, such as "1uM".
  const char* concentration_unit;
  /// c0 in real units, such as "5uM".
  const char* molarity;
} mmsm_build_options;

/// @param size  sizeof *options
MMSM_API void mmsm_build_options_init(mmsm_build_options* options, mmsm_index size);

/// @param[out] model  Free it with mmsm_model_free().
MMSM_API mmsm_status mmsm_build(mmsm_context* context, const mmsm_counts* counts,
                                const mmsm_build_options* options, mmsm_model** model);

/// A binned model from your own states and matrices, with the edges of `options` (one bin if it has
/// none). Entry i is values[i] at (rows[i], columns[i]) in the matrix of bins[i]. Repeated entries
/// add up, and each row must sum to 1 or be empty.
/// @param labels  Such as "n1_0" and "n12_30". They keep their order, and one must have size 1.
/// @param bins  NULL makes them all 0.
MMSM_API mmsm_status mmsm_model_from_matrices(mmsm_context* context, const char* const* labels,
                                              mmsm_index state_count, const mmsm_index* bins,
                                              const mmsm_index* rows, const mmsm_index* columns,
                                              const double* values, mmsm_index entry_count,
                                              double lag_time, const mmsm_build_options* options,
                                              mmsm_model** model);

/// The same from a CSV file with a `state` column, and one Matrix Market file per bin.
MMSM_API mmsm_status mmsm_model_import(mmsm_context* context, const char* states_path,
                                       const char* const* matrix_paths, mmsm_index matrix_count,
                                       double lag_time, const mmsm_build_options* options,
                                       mmsm_model** model);

/// A mass-action model from a CSV file of your own rate constants, with the columns `reaction` and
/// `rate`. What mmsm_model_reactions() gives is such a table. Of `options` it takes `concentration`
/// (c0, by default the file's or 1), `largest` and the units.
/// @param step_time  The time of one step. 0 takes the file's, or 1.
MMSM_API mmsm_status mmsm_model_from_reactions(mmsm_context* context, const char* path,
                                               double step_time, const mmsm_build_options* options,
                                               mmsm_model** model);

/// The same model at other values of some of its parameters, for every later stage.
/// @param[out] moved  Free it with mmsm_model_free().
MMSM_API mmsm_status mmsm_model_at(mmsm_context* context, const mmsm_model* model,
                                   const char* const* names, const double* values,
                                   mmsm_index value_count, mmsm_model** moved);

/// A row per parameter that its rates depend on: `name`, the runs' range from `low` to `high`, its
/// `value` in this model, and `inverse` (1 if the rates go by its reciprocal).
MMSM_API mmsm_status mmsm_model_parameters(mmsm_context* context, const mmsm_model* model,
                                           mmsm_table** parameters);

/// A number of steps, a concentration as a ratio to c0, or one in subunits per unit volume.
enum { MMSM_QUANTITY_STEPS = 0, MMSM_QUANTITY_RATIO = 1, MMSM_QUANTITY_CONCENTRATION = 2 };

/// The number that other calls take for a time or a concentration in real units. A bare number
/// stays as it is. For a model with real units, their tables end with columns in those, such as
/// `seconds` and `molar`.
/// @param text  Such as "2min" or "5uM".
/// @param quantity  One of the constants above.
MMSM_API mmsm_status mmsm_model_convert(mmsm_context* context, const mmsm_model* model,
                                        const char* text, mmsm_index quantity, double* value);

MMSM_API void mmsm_model_free(mmsm_model* model);

/// The file holds the counts and the runs' clusters too.
MMSM_API mmsm_status mmsm_model_save(mmsm_context* context, const mmsm_model* model,
                                     const char* path);
MMSM_API mmsm_status mmsm_model_load(mmsm_context* context, const char* path, mmsm_model** model);

/// One row: `estimator`, `states`, `largest_size`, `target` (the largest well-populated state of
/// the runs), `runs`, `windows`, `lag`, `lag_time`, `concentration`, `prune`. A binned model adds
/// `bins`, `edges`, `empty_rows`, `sampled_low` and `sampled_high`; a mass-action model adds
/// `reactions`, `rare_reactions` and `aging` (0, unless it is from a file of format version 2).
/// Then come `counted_lag`, `bridge` and `counted_bridge` (that of its counts alone), and any
/// `size_classes`, which follow the `largest_size`. The reaction model ends with `contact`,
/// `touching` (the share of the commonest joins that were contacts), `fresh_states`, `size_limit`
/// (what ends its growth: "runs", "given", "shell" or "none"), `fit`
/// ("converged", or why not) and `rounds`. With real units, `lag_seconds` and `molar` (c0) come
/// before those.
MMSM_API mmsm_status mmsm_model_summary(mmsm_context* context, const mmsm_model* model,
                                        mmsm_table** summary);

/// `state`, `size`, `bonds` (of all kinds) and the number of each type, in the order of every
/// vector and matrix over this model's states.
MMSM_API mmsm_status mmsm_model_states(mmsm_context* context, const mmsm_model* model,
                                       mmsm_table** states);

/// The states that a list of selectors names: `index`, `state`, `size`. Fails if one names none.
MMSM_API mmsm_status mmsm_model_select(mmsm_context* context, const mmsm_model* model,
                                       const char* selectors, mmsm_table** states);

/// A row per bin: `bin`, `low`, `high`, `windows`, `mean_fraction`, `own_rows`, `borrowed_rows`,
/// `empty_rows`, `nonzeros`.
MMSM_API mmsm_status mmsm_model_bins(mmsm_context* context, const mmsm_model* model,
                                     mmsm_table** bins);

/// A bin's transition matrix, or its counts of subunits or of events before pruning.
enum { MMSM_MATRIX_TRANSITION = 0, MMSM_MATRIX_COUNTS = 1, MMSM_MATRIX_EVENTS = 2 };

MMSM_API mmsm_status mmsm_model_matrix(mmsm_context* context, const mmsm_model* model,
                                       mmsm_index kind, mmsm_index bin, mmsm_matrix** matrix);

/// A mass-action model's reactions: `reaction` (as in "2 n1_0 -> n2_1"), `order`, `events`,
/// `exposure`, `rate` (per lag, for number concentrations), `rate_error`, the 95% interval
/// `rate_low` to `rate_high`, and `windows`. The rate is the windows that saw the reaction over the
/// exposure. Up to `lag` windows see one event, and errors and pruning go by the events.
/// `slope_<name>` is the derivative of the rate's logarithm by each parameter. Rules for many sizes
/// come last, with a `factor` and `sizes`. `concentration`, `step_time` and, for several kinds of
/// monomer, `start` are the model's. With real units, `real_rate`, `real_low` and `real_high` are
/// in the `real_unit`, such as /M/s.
MMSM_API mmsm_status mmsm_model_reactions(mmsm_context* context, const mmsm_model* model,
                                          mmsm_table** reactions);

/// Whether the model's assumptions hold in its own runs: `check`, `value`, `limit`, `passed` (1 or
/// 0), `problem` and `outcome` ("passed", "failed" or "not run"). The checks are `fit`; for
/// counted reactions `growth_per_lag` and `dimer_drift`; and for the reaction model `convergence`,
/// `join_drift`, `split_drift` and `balance`. Where the runs' box is small, `box` follows.
MMSM_API mmsm_status mmsm_model_checks(mmsm_context* context, const mmsm_model* model,
                                       mmsm_table** checks);

/// The counts that the model was built from, to merge them or to build again.
MMSM_API mmsm_status mmsm_model_counts(mmsm_context* context, const mmsm_model* model,
                                       mmsm_counts** counts);

/// The yields of the training runs that a prediction can be set against: those of the highest
/// concentration that start from monomers. Columns `step`, `time`, `runs`, and per selector its
/// mean and `<selector>_se`.
MMSM_API mmsm_status mmsm_model_observed(mmsm_context* context, const mmsm_model* model,
                                         const char* show, mmsm_table** yields);

#endif
