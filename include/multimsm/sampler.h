/// The sampling loop of `mmsm adapt`, for a host that does the simulating itself.
#ifndef MULTIMSM_SAMPLER_H
#define MULTIMSM_SAMPLER_H

#include "multimsm/study.h"
#include "multimsm/suggest.h"

/// One thread may use it at a time.
typedef struct mmsm_sampler mmsm_sampler;

typedef struct mmsm_sampler_options {
  mmsm_index struct_size;
  /// Stop once the target's interval is within this either way. With 0 it goes on to the budget.
  double precision;
  /// A round has at least the frames of this many runs. The default is 4.
  mmsm_index batch;
  /// Nonzero deletes the trajectories that no start will need. Their histories stay.
  mmsm_index tidy;
} mmsm_sampler_options;

/// @param size  sizeof *options
MMSM_API void mmsm_sampler_options_init(mmsm_sampler_options* options, mmsm_index size);

/// Starts a loop in a folder, or goes on with the one that is there. No other can use the folder
/// until this one is closed or freed.
/// @param rules  May be NULL if the runs are cluster tables or histories.
/// @param solving  It must give the horizon.
/// @param route  It must give the target.
/// @param studying  Its seed is that of the loop.
/// @param planning  It must give the frames of a run, and the budget of all the rounds. Its inputs
/// are runs that are there already.
/// @param[out] sampler  Free it with mmsm_sampler_free().
MMSM_API mmsm_status mmsm_sampler_open(mmsm_context* context, const char* folder,
                                       const mmsm_rules* rules, const mmsm_track_options* tracking,
                                       const mmsm_propagate_options* solving,
                                       const mmsm_tpt_options* route,
                                       const mmsm_study_options* studying,
                                       const mmsm_plan_options* planning,
                                       const mmsm_sampler_options* options, mmsm_sampler** sampler);
MMSM_API void mmsm_sampler_free(mmsm_sampler* sampler);

/// Lets go of the folder at once, for hosts that leave freeing to a garbage collector. Any later
/// call with it fails, but for this one.
MMSM_API mmsm_status mmsm_sampler_close(mmsm_context* context, mmsm_sampler* sampler);

/// The runs to simulate now. Once all of a round's are in, it fits them and plans the next round.
/// No rows mean that the loop has stopped.
/// @param[out] requests  `run`, `round`, `start`, `frames`, `seed`, the run's own `folder`, the
/// `output` to write in any format that mmsm_track() reads, `start_file` (empty for a fresh start),
/// `parent`, `parent_frame`, `size`, `planted`, `subunits`, and then a column per parameter.
MMSM_API mmsm_status mmsm_sampler_requests(mmsm_context* context, mmsm_sampler* sampler,
                                           mmsm_table** requests);

/// Takes in a run whose output has been written. If that is of no use, the status is
/// MMSM_BAD_INPUT, and the request stays open.
MMSM_API mmsm_status mmsm_sampler_collect(mmsm_context* context, mmsm_sampler* sampler,
                                          mmsm_index run);

/// Counts a failed try of a run, and moves its folder aside. After three it is left out. The call
/// fails once that has happened to most of a round.
/// @param problem  What went wrong, as a clause. Further lines show only in that failure.
MMSM_API mmsm_status mmsm_sampler_retry(mmsm_context* context, mmsm_sampler* sampler,
                                        mmsm_index run, const char* problem);

/// Studies the runs so far. The study also has the tables "rounds", "runs", "descent" and
/// "sampling", which says why the loop stopped.
/// @param[out] study  Free it with mmsm_study_free().
MMSM_API mmsm_status mmsm_sampler_study(mmsm_context* context, const mmsm_sampler* sampler,
                                        mmsm_study** study);

#endif
