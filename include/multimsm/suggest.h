/// What to simulate next, and the frames to start it from.
#ifndef MULTIMSM_SUGGEST_H
#define MULTIMSM_SUGGEST_H

#include "multimsm/solution.h"

enum {
  /// Ranges of monomer fraction: `low`, `high`, `windows`, `error`, `share` (of the variance),
  /// `remedy` ("short", "continued", "reduced" or "fraction"), the `run` and `frame` to continue,
  /// the `subunits` of a reduced run, the `capsids` of a fraction run, and `advice`.
  MMSM_SUGGEST_FRACTIONS = 0,
  /// `transition` (or reaction), `bin`, `events`, `error`, `share`.
  MMSM_SUGGEST_TRANSITIONS = 1,
  /// For a model with parameters, where four more runs would help most: a column per parameter,
  /// `start` ("monomers" or "continued"), the `run` and `frame` to continue, `error`,
  /// `error_after`,
  /// `share` (of the variance that goes) and `advice`.
  MMSM_SUGGEST_CONDITIONS = 2
};

/// Ranks what adds to the error of a yield at the horizon, the most first.
/// @param target  Selectors. NULL means the largest well-populated state.
/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_suggest(mmsm_context* context, const mmsm_model* model,
                                  const mmsm_propagate_options* solving, const char* target,
                                  mmsm_index which, mmsm_table** suggestions);

/// For each run that ever holds one of the states, its first such frame: `run`, `frame` (its place
/// in the file), `step`, `state`, `subunit` (one of the cluster's), `frames` (that hold any).
MMSM_API mmsm_status mmsm_history_find(mmsm_context* context, const mmsm_history* history,
                                       const char* selectors, mmsm_table** frames);

typedef struct mmsm_start_options {
  mmsm_index struct_size;
  /// The frame's place in the run. As it is, it starts a continued run.
  mmsm_index frame;
  /// For a reduced run: keep this many monomers, and no other subunit. Any planted clusters are
  /// added to those.
  mmsm_index subunits;
  /// Turn monomers into this many settled clusters of `target` from the same run, different ones as
  /// far as it has them. NULL means its largest well-populated state.
  mmsm_index capsids;
  const char* target;
  /// The room between the spheres around placed pieces. 0 takes a subunit's radius or the cutoff.
  double clearance;
  /// A LAMMPS molecule file, to restore the sites that a dump left out. May be NULL.
  const char* molecule;
  mmsm_index seed;
  /// If the run is in several files: any inputs that hold them all. The trajectory is then its
  /// first file, or empty if there is no other run.
  const char* const* inputs;
  mmsm_index input_count;
} mmsm_start_options;

/// @param size  sizeof *options
MMSM_API void mmsm_start_options_init(mmsm_start_options* options, mmsm_index size);

/// Writes a frame of a run as GSD if `output` ends in ".gsd", as a cluster table if it ends in
/// ".csv", and else as LAMMPS data.
/// Bonds and charges come from a GSD file itself, or from a LAMMPS data file as the topology.
/// @param[out] summary  One row: `particles`, `subunits`, `monomers`, the number of `planted`
/// clusters, how many of them are `different` ones, and their `states`.
MMSM_API mmsm_status mmsm_write_start_frame(mmsm_context* context, const char* trajectory,
                                            const mmsm_rules* rules,
                                            const mmsm_track_options* tracking,
                                            const mmsm_start_options* options, const char* output,
                                            mmsm_table** summary);

typedef struct mmsm_plan_options {
  mmsm_index struct_size;
  /// Of a run, with its first. A planted run is shorter if its clusters are soon gone. 0 takes that
  /// of the runs so far.
  mmsm_index frames;
  /// The frames of all the runs together. 0 takes those of four runs.
  mmsm_index budget;
  mmsm_index seed;
  /// Nonzero asks only for fresh runs and for frames as they are, for a simulator that restarts
  /// from its own checkpoints.
  mmsm_index no_planting;
  /// As in mmsm_start_options.
  double clearance;
  const char* molecule;
  /// Runs as mmsm_track() takes them. mmsm_plan() needs them only if a run is in several files.
  const char* const* inputs;
  mmsm_index input_count;
} mmsm_plan_options;

/// @param size  sizeof *options
MMSM_API void mmsm_plan_options_init(mmsm_plan_options* options, mmsm_index size);

/// Chooses the runs that would narrow a yield at the horizon most, or while no run shows the
/// target, those that lead toward it.
/// @param model  One that holds its runs, such as that of a study.
/// @param target  Selectors. NULL means the largest well-populated state.
/// @param folder  Where to write the start files. NULL writes none.
/// @param rules  Those of the runs, to read their frames again. May be NULL.
/// @param[out] requests  A row per run: `start` ("fresh", "continued", "planted" or "reduced"),
/// `frames`, `parent`, `parent_frame`, the `size` and number of `planted` clusters, `subunits`,
/// `concentration` (over c0), a column per parameter, the yield's `error` now and `error_after`,
/// `advice`, and with a folder `start_file`.
MMSM_API mmsm_status mmsm_plan(mmsm_context* context, const mmsm_model* model,
                               const mmsm_propagate_options* solving, const char* target,
                               const mmsm_plan_options* options, const char* folder,
                               const mmsm_rules* rules, const mmsm_track_options* tracking,
                               mmsm_table** requests);

#endif
