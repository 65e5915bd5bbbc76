/// The propagate stage: the forward equation. A step is one lag.
#ifndef MULTIMSM_SOLUTION_H
#define MULTIMSM_SOLUTION_H

#include "multimsm/model.h"

typedef struct mmsm_solution mmsm_solution;

/// As `steps`: the last of `at`, or else a horizon by which the yields have settled or have left
/// the range that the data supports.
enum { MMSM_AUTOMATIC = -1 };

typedef struct mmsm_propagate_options {
  mmsm_index struct_size;
  mmsm_index steps;
  /// The steps to keep. With none, `points` steps from 0 to the last are kept.
  const mmsm_index* at;
  mmsm_index at_count;
  mmsm_index points;
  /// Nonzero spreads the points evenly in the logarithm of the step.
  mmsm_index logarithmic;
  /// The share of a bin, at each end, that is blended with its neighbour: 0 to 0.5.
  double smoothing;
  /// The total concentration as a ratio to the model's. A binned model allows at most 1.
  double concentration;
  /// The mass fraction of each state at step 0. With none, all mass starts in monomers.
  const double* start;
  mmsm_index start_count;
  /// The error allowed in the mass fractions, summed over the states. The default is 1e-6.
  double tolerance;
  /// Nonzero takes every step of a binned model, and integrates mass action to 1e-9.
  mmsm_index exact;
  /// The rest is for mass action only. Nonzero keeps the monomer concentration as it is.
  mmsm_index hold_monomers;
  /// At each of these steps the system is diluted by a factor, and then gets more monomers, as a
  /// ratio to the model's concentration. Either of those two arrays may be NULL.
  const mmsm_index* change_steps;
  const double* dilutions;
  const double* additions;
  mmsm_index change_count;
  /// The type that each of those changes adds. With none, or "", all come in the start's shares.
  const char* const* added_types;
  mmsm_index added_type_count;
  /// In place of `start`: the total concentration of some types, as a ratio to the model's total.
  /// The other types keep their own, and `concentration` multiplies all.
  const char* const* mix_types;
  const double* mix_shares;
  mmsm_index mix_count;
  /// A CSV file with a column `step` or `seconds`, rising from 0, and the values of parameters,
  /// each held until the next row. A column `feed` gives the share of `concentration` that enters
  /// at each step.
  const char* protocol;
  /// Or the same from memory: the names of the columns, and the values, row after row.
  const char* const* protocol_columns;
  mmsm_index protocol_column_count;
  const double* protocol_values;
  mmsm_index protocol_value_count;
  /// Some of the fields above in real units, which then win: "steps=2h", "at=10s,2min",
  /// "concentration=5uM", "change_steps=1min,5min", "additions=0,1uM", and "mix A=2uM".
  const char* const* quantities;
  mmsm_index quantity_count;
} mmsm_propagate_options;

/// @param size  sizeof *options
MMSM_API void mmsm_propagate_options_init(mmsm_propagate_options* options, mmsm_index size);

/// Warns where the prediction rests on thin sampling. Its memory grows with how much the solution
/// changes, and not with the horizon.
/// @param[out] solution  Free it with mmsm_solution_free().
MMSM_API mmsm_status mmsm_propagate(mmsm_context* context, const mmsm_model* model,
                                    const mmsm_propagate_options* options,
                                    mmsm_solution** solution);
MMSM_API void mmsm_solution_free(mmsm_solution* solution);

/// Continues to `options->steps` in all, and keeps the steps that `options` names as well. The
/// start and the conditions stay those of `solution`.
MMSM_API mmsm_status mmsm_solution_extend(mmsm_context* context, const mmsm_solution* solution,
                                          const mmsm_propagate_options* options,
                                          mmsm_solution** extended);

/// `step`, `time` and the mass fraction of each selector, at the kept steps. If subunits come or
/// go, `total` follows: their concentration as a ratio to the model's.
/// @param show  As for mmsm_history_yields().
MMSM_API mmsm_status mmsm_solution_yields(mmsm_context* context, const mmsm_solution* solution,
                                          const char* show, mmsm_table** yields);

/// The mass fraction of each state at any step. One that was not kept is recomputed.
MMSM_API mmsm_status mmsm_solution_distribution(mmsm_context* context,
                                                const mmsm_solution* solution, mmsm_index step,
                                                double* mass, mmsm_index capacity);

/// Which matrices `count` steps from `first` used: `step`, `monomer_fraction`, `lower_bin`,
/// `upper_bin`, `upper_weight`. Mass action has no bins, and gives -1.
MMSM_API mmsm_status mmsm_solution_record(mmsm_context* context, const mmsm_solution* solution,
                                          mmsm_index first, mmsm_index count, mmsm_table** record);

/// The matrix that takes `step` to the next. For mass action, this takes an integration per state.
MMSM_API mmsm_status mmsm_solution_matrix(mmsm_context* context, const mmsm_solution* solution,
                                          mmsm_index step, mmsm_matrix** matrix);

/// The first step at which the monomer fraction is below `fraction`. Fails if there is none.
MMSM_API mmsm_status mmsm_solution_first_below(mmsm_context* context, const mmsm_solution* solution,
                                               double fraction, mmsm_index* step);

/// The backward equation: the expected `reward`, given by state, of a subunit's state at the
/// horizon. Columns `step`, `state`, `size` and `value`, at `steps` or with none at the kept steps.
MMSM_API mmsm_status mmsm_solution_backward(mmsm_context* context, const mmsm_solution* solution,
                                            const double* reward, mmsm_index state_count,
                                            const mmsm_index* steps, mmsm_index step_count,
                                            mmsm_table** values);

/// The derivative of a yield by the logarithm of each rate constant, with the feedback of all other
/// mass, for the cost of about two solves. The yield is the mean of `reward`, given by state, over
/// the mass at `step`. Columns `transition` (or reaction), `bin`, `events` and `gradient`. A binned
/// model's constants are its chances to leave a state, which the chance to stay makes up for.
MMSM_API mmsm_status mmsm_solution_gradient(mmsm_context* context, const mmsm_solution* solution,
                                            const double* reward, mmsm_index state_count,
                                            mmsm_index step, mmsm_table** gradient);

/// One row: `steps`, `time`, `states`, `concentration`, `smoothing`, `target` (the largest
/// well-populated state at the end), `first_monomer_fraction`, `last_monomer_fraction`,
/// `left_sampled_range_at` (a step, or -1), `borrowed_flow` (the mass that went through borrowed
/// rows), and the most mass ever in states with borrowed rows (`borrowed_mass`) and with none
/// (`stuck_mass`). `fragility` is how far the errors of rare reactions move a yield.
MMSM_API mmsm_status mmsm_solution_summary(mmsm_context* context, const mmsm_solution* solution,
                                           mmsm_table** summary);

/// The yields at each of several concentrations, under a first column `concentration`.
MMSM_API mmsm_status mmsm_sweep(mmsm_context* context, const mmsm_model* model,
                                const mmsm_propagate_options* options, const double* concentrations,
                                mmsm_index concentration_count, const char* show,
                                mmsm_table** yields);

/// The yields at the horizon on a grid. An axis is a parameter, a type or "concentration", with
/// `lengths` even values from its low to its high. The table has a column per axis (a type's ends
/// in
/// `_total`), and then those of mmsm_solution_yields().
MMSM_API mmsm_status mmsm_yield_map(mmsm_context* context, const mmsm_model* model,
                                    const mmsm_propagate_options* options, const char* const* axes,
                                    const double* lows, const double* highs,
                                    const mmsm_index* lengths, mmsm_index axis_count,
                                    const char* show, mmsm_table** yields);

/// A row per type at the horizon: `type`, its `total` and its `free` concentration, as ratios to
/// the model's total, and `free_share`. The type with the least of that runs out first.
MMSM_API mmsm_status mmsm_solution_types(mmsm_context* context, const mmsm_solution* solution,
                                         mmsm_table** types);

#endif
