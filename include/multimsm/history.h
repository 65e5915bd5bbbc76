/// The track stage, from files. A history holds the clusters of every frame of one or more runs.
#ifndef MULTIMSM_HISTORY_H
#define MULTIMSM_HISTORY_H

#include "multimsm/rules.h"
#include "multimsm/table.h"

typedef struct mmsm_history mmsm_history;

enum { MMSM_MOLECULES_AS_GIVEN = 0, MMSM_MOLECULES_BY_BONDS = -1, MMSM_MOLECULES_BY_CHAINS = -2 };

typedef struct mmsm_track_options {
  mmsm_index struct_size;
  /// The frames to use, by position in each run. `last_frame` is included; -1 means the end.
  mmsm_index first_frame;
  mmsm_index last_frame;
  mmsm_index stride;
  /// Nonzero adds the number of subunits of each type to the state.
  mmsm_index composition;
  /// 2 ignores z and takes the box's area as its volume, and 3 never does. 0 leaves it to the file.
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
  /// A LAMMPS data, GRO, PDB, PSF, GSD or oxDNA file that gives the types and molecules, or the
  /// sites of a GSD file that has only centres. May be NULL.
  const char* topology;
  /// One of the constants above, or the number of consecutive particles in each molecule.
  mmsm_index molecules;
  /// A cell in place of the files' own: the side of a cube, 2 or 3 lengths, 3 lengths and 3 angles
  /// in degrees, or the 9 components of the edges. A side of 0 says that there is none.
  const double* box;
  mmsm_index box_count;
  /// Types that make a subunit beside those of the rules, such as "1,2". May be NULL.
  const char* subunit_types;
  /// In place of rules: "*" for all the bonds that each frame lists, or their types, such as "a,b".
  const char* file_bonds;
  /// In place of rules: the column of a dump or extended XYZ file that holds cluster labels.
  const char* cluster_column;
  /// The cluster labels that mean unbound, such as "0,-1", or "none". NULL warns of likely ones.
  const char* free_labels;
  /// 1 tells clusters apart by their bond graphs. -1 takes those out of stored histories.
  mmsm_index shapes;
  /// For trackers of bonds and clusters: the name of each type's number.
  const char* const* subunit_names;
  mmsm_index subunit_name_count;
  /// The conditions of runs to which no manifest gives them, such as "energy", for a build to vary.
  const char* const* parameter_names;
  const double* parameter_values;
  mmsm_index parameter_count;
  /// Nonzero names a trajectory's types in the labels of a composition, as in n2_1_A1_B1.
  mmsm_index named_labels;
  /// The four columns of a dump or extended XYZ file that hold w, x, y and z of a quaternion, such
  /// as "c_q[1],c_q[2],c_q[3],c_q[4]". NULL takes the usual ones.
  const char* orientation;
} mmsm_track_options;

/// @param size  sizeof *options
MMSM_API void mmsm_track_options_init(mmsm_track_options* options, mmsm_index size);

/// Reads trajectories, cluster tables, stored histories, manifests and folders. Files that are
/// pieces of one run are joined.
/// @param rules  May be NULL if there is no trajectory among them.
/// @param[out] history  Their runs, in order. Free it with mmsm_history_free().
MMSM_API mmsm_status mmsm_track(mmsm_context* context, const char* const* paths,
                                mmsm_index path_count, const mmsm_rules* rules,
                                const mmsm_track_options* options, mmsm_history** history);

/// Stores one history per run in `folder`, which is created if need be. A bad input does not stop
/// the others: they are stored, and the call then fails with a message that names each bad one.
/// A history that is newer than its input and was made with the same options is left as it is.
/// @param[out] written  Columns `input`, `history` and `tracked` (0 if it was left).
MMSM_API mmsm_status mmsm_track_to_folder(mmsm_context* context, const char* const* paths,
                                          mmsm_index path_count, const mmsm_rules* rules,
                                          const mmsm_track_options* options, const char* folder,
                                          mmsm_table** written);

/// What a file's content is: "gsd", "dump", "xtc", "trr", "dcd", "gro", "pdb", "xyz", "oxdna",
/// "data", "table", "manifest", "history", "model" or "unknown".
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
/// `spacing`, `rules`, and then any parameters.
MMSM_API mmsm_status mmsm_history_runs(mmsm_context* context, const mmsm_history* history,
                                       mmsm_table** runs);

/// A row per state: `state` (its label), `size`, and with shapes `graph`.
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
