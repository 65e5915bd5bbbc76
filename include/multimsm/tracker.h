/// The track stage, from memory: a simulator pushes the frames of one run as it makes them.
///
/// `step` is the simulation's step, from which gaps and restarts are found; if it never changes,
/// frames are evenly spaced. A refused frame leaves the tracker as it was.
#ifndef MULTIMSM_TRACKER_H
#define MULTIMSM_TRACKER_H

#include "multimsm/history.h"

typedef struct mmsm_tracker mmsm_tracker;

/// For frames of positions. Free it with mmsm_tracker_free().
/// @param types  Each particle's index into `type_names`.
/// @param bodies  Each particle's body or molecule, or -1 for none. NULL makes all particles free.
MMSM_API mmsm_status mmsm_tracker_for_positions(mmsm_context* context, const mmsm_rules* rules,
                                                const char* const* type_names,
                                                mmsm_index type_count, const mmsm_index* types,
                                                const mmsm_index* bodies, mmsm_index particle_count,
                                                const mmsm_track_options* options,
                                                mmsm_tracker** tracker);

/// For frames of bonds between subunits. A state holds one count per kind of bond.
/// @param types  A number per subunit, for the composition or shapes; else it may be NULL. It is
/// a place in the options' `subunit_names`, or without those from 0 to 999.
MMSM_API mmsm_status mmsm_tracker_for_bonds(mmsm_context* context, const mmsm_index* types,
                                            mmsm_index subunit_count, mmsm_index kind_count,
                                            const mmsm_track_options* options,
                                            mmsm_tracker** tracker);

/// For frames of cluster labels. A state holds `descriptor_count` numbers after its size.
MMSM_API mmsm_status mmsm_tracker_for_clusters(mmsm_context* context, const mmsm_index* types,
                                               mmsm_index subunit_count,
                                               mmsm_index descriptor_count,
                                               const mmsm_track_options* options,
                                               mmsm_tracker** tracker);

MMSM_API void mmsm_tracker_free(mmsm_tracker* tracker);

/// @param edges  The box's edges a, b and c, as x, y and z each. Its origin does not matter.
/// @param periodic  Nonzero for each edge that is periodic. NULL makes all three so.
/// @param positions  x, y and z of each particle in turn, so `length` is 3 times their number.
MMSM_API mmsm_status mmsm_tracker_push_positions(mmsm_context* context, mmsm_tracker* tracker,
                                                 mmsm_index step, const double edges[9],
                                                 const mmsm_index periodic[3],
                                                 const double* positions, mmsm_index length);

/// The same for rules with sites or patches.
/// @param orientations  w, x, y and z of each particle's quaternion in turn, as HOOMD and LAMMPS
/// have them.
MMSM_API mmsm_status mmsm_tracker_push_oriented(mmsm_context* context, mmsm_tracker* tracker,
                                                mmsm_index step, const double edges[9],
                                                const mmsm_index periodic[3],
                                                const double* positions, mmsm_index length,
                                                const double* orientations,
                                                mmsm_index orientation_length);

/// Bond i joins the subunits first[i] and second[i]. A pair given twice keeps its lowest kind.
/// @param kinds  NULL makes them all 0.
MMSM_API mmsm_status mmsm_tracker_push_bonds(mmsm_context* context, mmsm_tracker* tracker,
                                             mmsm_index step, const mmsm_index* first,
                                             const mmsm_index* second, const mmsm_index* kinds,
                                             mmsm_index bond_count);

/// @param clusters  Any label per subunit. Labels mean nothing across frames.
/// @param descriptors  Those of each subunit's cluster, subunit after subunit.
MMSM_API mmsm_status mmsm_tracker_push_clusters(mmsm_context* context, mmsm_tracker* tracker,
                                                mmsm_index step, const mmsm_index* clusters,
                                                mmsm_index subunit_count,
                                                const mmsm_index* descriptors,
                                                mmsm_index descriptor_length);

/// The frames so far, as a history of one run. More frames can be pushed afterwards.
/// @param name  What messages and tables call the run. May be NULL.
MMSM_API mmsm_status mmsm_tracker_history(mmsm_context* context, const mmsm_tracker* tracker,
                                          const char* name, mmsm_history** history);

#endif
