#pragma once

#include "design/planner/planner.h"
#include "study/study.h"

namespace mmsm {

struct SamplerOptions {
  Rules rules;
  TrackOptions tracking;
  /// It must name the target and the horizon. Its seed is that of the loop.
  StudyOptions study;
  /// The budget is that of all the rounds.
  PlanOptions planning;
  /// Its inputs are runs that are there already, and do not count toward the budget.
  StartSettings starts;
  /// The loop stops once the target's interval is within this either way. 0 for never.
  double precision = 0;
  /// A round has at least the frames of this many runs.
  Index batch = 4;
  /// Whether to delete the trajectories that no start will need.
  bool tidy = false;
};

}  // namespace mmsm
