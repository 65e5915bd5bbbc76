/// The track stage, from files. A history holds the clusters of every frame of one or more runs.
#ifndef MULTIMSM_HISTORY_H
#define MULTIMSM_HISTORY_H

#include "multimsm/rules.h"
#include "multimsm/table.h"

typedef struct mmsm_history mmsm_history;

typedef struct mmsm_track_options {
  mmsm_index struct_size;
  /// The frames to use, by position in each file. `last_frame` is included; -1 means the end.
  mmsm_index first_frame;
  mmsm_index last_frame;
  mmsm_index stride;
  /// Nonzero adds the number of subunits of each type to the state.
  mmsm_index composition;
  /// 2 ignores z and takes the box's area as its volume. 0 leaves that to the file.
  mmsm_index dimensions;
  /// Multiplies every cutoff. SAASH's files mean 1.162 times what they say.
  double cutoff_scale;
  /// For runs to which no manifest gives them. 0 or NULL keeps what the run itself has.
  double volume;
  /// The time between a file's frames, before any stride.
  double frame_time;
  const char* group;
  /// For mmsm_track_to_folder(): of `shard_count` processes, this one takes every input whose
  /// place, divided by that count, leaves `shard`.
  mmsm_index shard;
  mmsm_index shard_count;
} mmsm_track_options;

/// @param size  sizeof *options
MMSM_API void mmsm_track_options_init(mmsm_track_options* options, mmsm_index size);

/// Reads GSD files, LAMMPS dumps, cluster tables, stored histories, manifests and folders.
/// @param rules  May be NULL if there is no trajectory among them.
/// @param[out] history  Their runs, in order. Free it with mmsm_history_free().
MMSM_API mmsm_status mmsm_track(mmsm_context* context, const char* const* paths,
                                mmsm_index path_count, const mmsm_rules* rules,
                                const mmsm_track_options* options, mmsm_history** history);

/// Stores one history per input in `folder`, which is created if need be. A bad input does not stop
/// the others: they are stored, and the call then fails with a message that names each bad one.
/// A history that is newer than its input and was made with the same options is left as it is.
/// @param[out] written  Columns `input`, `history` and `tracked` (0 if it was left).
MMSM_API mmsm_status mmsm_track_to_folder(mmsm_context* context, const char* const* paths,
                                          mmsm_index path_count, const mmsm_rules* rules,
                                          const mmsm_track_options* options, const char* folder,
                                          mmsm_table** written);

/// What a file's content is: "gsd", "dump", "table", "manifest", "history", "model" or "unknown".
MMSM_API mmsm_status mmsm_file_kind(mmsm_context* context, const char* path, const char** kind);

MMSM_API void mmsm_history_free(mmsm_history* history);

MMSM_API mmsm_status mmsm_history_save(mmsm_context* context, const mmsm_history* history,
                                       const char* path);
MMSM_API mmsm_status mmsm_history_load(mmsm_context* context, const char* path,
                                       mmsm_history** history);

/// The runs of `first`, then those of `second`. No frame is copied.
MMSM_API mmsm_status mmsm_history_merge(mmsm_context* context, const mmsm_history* first,
                                        const mmsm_history* second, mmsm_history** merged);

/// The runs with these indices, as a history of their own.
MMSM_API mmsm_status mmsm_history_select(mmsm_context* context, const mmsm_history* history,
                                         const mmsm_index* runs, mmsm_index run_count,
                                         mmsm_history** selected);

/// A row per run: `name`, `group`, `subunits`, `frames`, `segments`, `volume`, `frame_time`,
/// `spacing`, `rules`.
MMSM_API mmsm_status mmsm_history_runs(mmsm_context* context, const mmsm_history* history,
                                       mmsm_table** runs);

/// A row per state: `state` (its label) and `size`.
MMSM_API mmsm_status mmsm_history_states(mmsm_context* context, const mmsm_history* history,
                                         mmsm_table** states);

/// A row per subunit in one frame: `subunit`, `cluster` (its lowest subunit), `state`, `size`.
MMSM_API mmsm_status mmsm_history_clusters(mmsm_context* context, const mmsm_history* history,
                                           mmsm_index run, mmsm_index frame, mmsm_table** clusters);

/// The column `frame`, and the mass fraction of each selector, averaged over the runs.
/// @param show  Selectors such as "n1,n12_30,n56-60", or "sizes" (as NULL is) or "states".
/// @param errors  Nonzero adds the standard error over the runs, as `<selector>_se`.
MMSM_API mmsm_status mmsm_history_yields(mmsm_context* context, const mmsm_history* history,
                                         const char* show, mmsm_index errors, mmsm_table** yields);

#endif
