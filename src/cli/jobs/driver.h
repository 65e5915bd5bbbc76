#pragma once

#include "cli/jobs/runner.h"

namespace cli {

/// How far one call takes the loop.
enum class Extent : unsigned char {
  to_the_end,
  /// Until the next round has been planned.
  one_round,
  /// Until there is nothing to do but wait.
  no_waiting
};

/// Runs what the sampler asks for, and hands it the results. Returns whether the loop has stopped.
/// If it throws, it has ended its jobs.
bool drive(Session& session, mmsm_sampler* sampler, Runner& runner, Extent extent);

}  // namespace cli
