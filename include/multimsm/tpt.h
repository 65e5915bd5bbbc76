/// Transition path theory: how clusters get from a source set of states to a target set.
#ifndef MULTIMSM_TPT_H
#define MULTIMSM_TPT_H

#include "multimsm/solution.h"

typedef struct mmsm_tpt mmsm_tpt;

/// Clusterising follows a cluster rather than a subunit that breaks off it: in the monomer form for
/// single subunits, and in the general form for any piece under half its size.
enum { MMSM_CLUSTERISE_MONOMER = 0, MMSM_CLUSTERISE_GENERAL = 1, MMSM_CLUSTERISE_NONE = 2 };

typedef struct mmsm_tpt_options {
  mmsm_index struct_size;
  /// Lists of selectors. NULL means the monomers, and the largest well-populated state.
  const char* source;
  const char* target;
  mmsm_index clusterise;
  /// States below this size are not clusterised.
  mmsm_index smallest_clusterised;
  /// When clusterised, a path follows a cluster as it grows. Nonzero also lets it follow a piece
  /// that joins a cluster of over twice its size.
  mmsm_index subunit_paths;
} mmsm_tpt_options;

/// @param size  sizeof *options
MMSM_API void mmsm_tpt_options_init(mmsm_tpt_options* options, mmsm_index size);

/// Solves for both committors up to the solution's horizon, in memory that does not grow with it.
/// A call below warns if its step is too near the horizon for the committor to have settled.
/// @param[out] tpt  Free it with mmsm_tpt_free().
MMSM_API mmsm_status mmsm_tpt_create(mmsm_context* context, const mmsm_solution* solution,
                                     const mmsm_tpt_options* options, mmsm_tpt** tpt);
MMSM_API void mmsm_tpt_free(mmsm_tpt* tpt);

/// `state`, `size`, `forward` (the chance to reach the target before the source) and `backward`
/// (the chance to have left the source more recently than the target).
MMSM_API mmsm_status mmsm_tpt_committors(mmsm_context* context, const mmsm_tpt* tpt,
                                         mmsm_index step, mmsm_table** committors);

/// `size`, `forward` (the highest of that size), `state` (which has it) and `mean` (by mass).
MMSM_API mmsm_status mmsm_tpt_sizes(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                                    mmsm_table** sizes);

/// `from`, `to`, `reactive` and `effective` (net of the reverse), in mass fraction per lag.
MMSM_API mmsm_status mmsm_tpt_flux(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                                   mmsm_table** flux);

/// The `count` likeliest paths: `rank`, `share` of the flux out of the source, `flux`, and `path`,
/// as in "n1_0 > n2_1 > n3_3".
MMSM_API mmsm_status mmsm_tpt_paths(mmsm_context* context, const mmsm_tpt* tpt, mmsm_index step,
                                    mmsm_index count, mmsm_table** paths);

/// A row for each of `steps`, or with none for each kept step: `step`, `time`, `monomer_fraction`,
/// `rate` (the reactive flux out of the source), `arrival_rate` (into the target), `critical_size`
/// (the first with a committor of a half, or -1), `critical_nucleus` (interpolated), `undecided`
/// (the highest chance to reach neither set by the horizon) and `target`.
MMSM_API mmsm_status mmsm_tpt_rates(mmsm_context* context, const mmsm_tpt* tpt,
                                    const mmsm_index* steps, mmsm_index step_count,
                                    mmsm_table** rates);

enum {
  /// `from`, `to` and `share`: the net reactive flux between groups, as a share of its total.
  MMSM_NETWORK_EDGES = 0,
  /// Each `group`: its leading `state`, `smallest` and `largest` size, `committor`, `share` of the
  /// flux, `lifetime`, `mass` and `trapped` mass at the horizon, what it is `fed_by`, and its
  /// `states`.
  MMSM_NETWORK_GROUPS = 1,
  /// The reactions that limit the yield: `reaction`, `gradient`, and the `gain` if its constant is
  /// multiplied by `factor`. It needs a mass-action model.
  MMSM_NETWORK_LIMITS = 2
};

/// The pathways up to the solution's horizon, between at most 15 groups of states. The first two
/// are called "source" and "target".
/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_network(mmsm_context* context, const mmsm_solution* solution,
                                  const mmsm_tpt_options* route, mmsm_index which,
                                  mmsm_table** table);

/// For each bin's matrix, held for ever: `bin`, `monomer_fraction`, `state`, `size`, `forward`,
/// `mean_time` to reach the target (infinite if some paths never do), `arrival` (the chance ever
/// to) and `time_if_arriving`.
MMSM_API mmsm_status mmsm_tpt_stationary(mmsm_context* context, const mmsm_model* model,
                                         const mmsm_tpt_options* options, mmsm_table** stationary);

typedef struct mmsm_direct_options {
  mmsm_index struct_size;
  /// Counts the sizes reached in frames within `window` of this fraction. NaN takes all frames.
  double monomer_fraction;
  double window;
  /// Runs are dealt into this many batches for the error.
  mmsm_index batches;
  /// c0. 0 takes the runs' highest.
  double concentration;
} mmsm_direct_options;

MMSM_API void mmsm_direct_options_init(mmsm_direct_options* options, mmsm_index size);

/// The committor counted from the trajectories, with no model: `size`, `forward`, `batch_sd`,
/// `error` (of the mean), `samples`, and `undecided` (left out, as their run ended first).
MMSM_API mmsm_status mmsm_tpt_direct(mmsm_context* context, const mmsm_history* history,
                                     const mmsm_tpt_options* route,
                                     const mmsm_direct_options* options, mmsm_table** committors);

typedef struct mmsm_sample_options {
  mmsm_index struct_size;
  /// A selector of the one state to start from. NULL means the monomer.
  const char* state;
  /// Starts when the solution has fallen to this fraction. NaN starts at step 0.
  double monomer_fraction;
  /// The length and number of the trajectories.
  mmsm_index steps;
  mmsm_index count;
  /// Lists one step in this many.
  mmsm_index every;
  mmsm_index seed;
} mmsm_sample_options;

MMSM_API void mmsm_sample_options_init(mmsm_sample_options* options, mmsm_index size);

/// Trajectories of single clusters: `trajectory`, `step`, `time`, `state`, `size`. They may go past
/// the solution's horizon. Of `route`, only the clusterising is used.
MMSM_API mmsm_status mmsm_sample(mmsm_context* context, const mmsm_solution* solution,
                                 const mmsm_tpt_options* route, const mmsm_sample_options* options,
                                 mmsm_table** trajectories);

#endif
