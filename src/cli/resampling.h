#pragma once

#include "cli/stages.h"

/// Bootstrap errors and shards, for the commands that offer them.
namespace cli {

Option shard_option();

struct ShardChoice {
  mmsm_index index = 0;
  mmsm_index count = 1;
};

/// From --shard I/N, or for "auto" from what Slurm or MPI put in the environment.
ShardChoice shard_from(const Arguments& arguments);

Options resampling_options();

/// `replicates` is for when --bootstrap is not given.
Owned<mmsm_bootstrap> make_bootstrap(Session& session, const Arguments& arguments,
                                     const mmsm_model* model, mmsm_index replicates = 200);

/// Whether --bootstrap was given. Fails if only options that need it were.
bool wants_bootstrap(const Arguments& arguments);

}  // namespace cli
