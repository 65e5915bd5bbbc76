/// The count stage. Counts are kept per run and per monomer number, so any bins can be built from
/// them without the history.
#ifndef MULTIMSM_COUNTS_H
#define MULTIMSM_COUNTS_H

#include "multimsm/history.h"

typedef struct mmsm_counts mmsm_counts;

/// Counts transitions between frames `lag` apart, in every run, from each subunit's point of view.
/// Fails with MMSM_BAD_ARGUMENT if no run is longer than `lag`.
/// @param[out] counts  Free it with mmsm_counts_free().
MMSM_API mmsm_status mmsm_count(mmsm_context* context, const mmsm_history* history, mmsm_index lag,
                                mmsm_counts** counts);

/// The same after bridging: subunits that share a cluster in two frames up to `bridge` apart count
/// as joined in between, so a piece that leaves and comes straight back is no split and merge. A
/// model of such counts still gives its yields as the unbridged frames would show them.
/// @param bridge  0 for none. -1 takes what mmsm_history_returns() calls for.
MMSM_API mmsm_status mmsm_count_bridged(mmsm_context* context, const mmsm_history* history,
                                        mmsm_index lag, mmsm_index bridge, mmsm_counts** counts);

/// How soon the pieces that leave a cluster come back to it: `delay` (in frames from the last one
/// together), `returns`, `chance` (those that a well-mixed system would have) and `bridge` (the
/// frames to bridge so that no excess is left, or 0).
MMSM_API mmsm_status mmsm_history_returns(mmsm_context* context, const mmsm_history* history,
                                          mmsm_table** returns);

MMSM_API void mmsm_counts_free(mmsm_counts* counts);

/// The same counts as of both histories together. The lags and the bridging must be equal.
MMSM_API mmsm_status mmsm_counts_merge(mmsm_context* context, const mmsm_counts* first,
                                       const mmsm_counts* second, mmsm_counts** merged);

/// As mmsm_history_runs().
MMSM_API mmsm_status mmsm_counts_runs(mmsm_context* context, const mmsm_counts* counts,
                                      mmsm_table** runs);

/// A row per run, monomer number and transition: `run`, `monomers`, `from`, `to` (labels),
/// `subunits` (that made it) and `events` (pairs of clusters that made it).
MMSM_API mmsm_status mmsm_counts_transitions(mmsm_context* context, const mmsm_counts* counts,
                                             mmsm_table** transitions);

#endif
