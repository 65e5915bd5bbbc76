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
  /// For a reduced run: keep this many monomers, and no other subunit.
  mmsm_index subunits;
  /// For a fraction run: turn monomers into this many copies of the file's first cluster of
  /// `target`. NULL means its largest well-populated state.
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

/// Writes a frame of a trajectory as GSD, if `output` ends in ".gsd", and else as LAMMPS data.
/// Bonds and charges come from a GSD file itself, or from a LAMMPS data file as the topology.
/// @param[out] summary  One row: `particles`, `subunits`, `monomers`.
MMSM_API mmsm_status mmsm_write_start_frame(mmsm_context* context, const char* trajectory,
                                            const mmsm_rules* rules,
                                            const mmsm_track_options* tracking,
                                            const mmsm_start_options* options, const char* output,
                                            mmsm_table** summary);

#endif
