/// What a trajectory holds, before any rule is known.
#ifndef MULTIMSM_DESCRIBE_H
#define MULTIMSM_DESCRIBE_H

#include "multimsm/history.h"

enum {
  /// A row per run: `name`, `format`, `files`, `frames`, `first_step`, `last_step`, `first_time`,
  /// `last_time`, `particles`, `types`, `molecules`, `free_particles`, `bonds`, `columns`, and of
  /// the first frame's box `a`, `b`, `c`, `alpha`, `beta`, `gamma`, `periodic` and `volume`. Then
  /// `orientations` (1 if it has them) and `molecules_are` (in words).
  MMSM_DESCRIBE_RUNS = 0,
  /// A row per run and type: `name`, `type`, `particles`, `molecules` (that hold any).
  MMSM_DESCRIBE_TYPES = 1
};

/// Describes the trajectories among the paths. If there is none, the table is that of
/// mmsm_history_runs() for their tables and histories.
/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_describe(mmsm_context* context, const char* const* paths,
                                   mmsm_index path_count, const mmsm_track_options* options,
                                   mmsm_index which, mmsm_table** description);

enum {
  /// One row: `first`, `second`, `cutoff`, `break_cutoff`, `peak` (the likeliest length of a bond)
  /// and `contrast` (the density of pairs there, over that at `break_cutoff`).
  MMSM_PAIR_CUTOFFS = 0,
  /// The histogram behind it: `low`, `high`, `pairs` (per frame), `density` (per unit of distance).
  MMSM_PAIR_DISTANCES = 1
};

/// Suggests a rule from the distances between sites of two types in different subunits. For the
/// cutoffs it fails with MMSM_BAD_INPUT if the distances show no bonded peak.
/// @param which  One of the constants above.
MMSM_API mmsm_status mmsm_pair_describe(mmsm_context* context, const char* const* paths,
                                        mmsm_index path_count, const char* first_type,
                                        const char* second_type, const mmsm_track_options* options,
                                        mmsm_index which, mmsm_table** description);

/// The same for the names of sites and patches too. Of patches, only pairs that face each other
/// count.
/// @param rules  They give the sites and patches. Their bonds are ignored. May be NULL.
/// @param which  As there.
MMSM_API mmsm_status mmsm_pair_describe_oriented(mmsm_context* context, const char* const* paths,
                                                 mmsm_index path_count, const char* first_type,
                                                 const char* second_type, const mmsm_rules* rules,
                                                 const mmsm_track_options* options,
                                                 mmsm_index which, mmsm_table** description);

#endif
