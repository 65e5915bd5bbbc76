#pragma once

#include "core/shard.h"
#include "io/rules.h"
#include "track/histories/history.h"
#include "track/runs/run_plan.h"

namespace mmsm {

/// The runs of trajectories, tables, stored histories, manifests and folders, in order.
/// `rules` may be empty if there is no trajectory among them.
History track(const Context& context, const std::vector<std::string>& paths, const Rules& rules,
              const TrackOptions& options);
History track(const Context& context, const std::vector<RunPlan>& plans, const Rules& rules,
              const TrackOptions& options);

/// A text that differs between any two ways of tracking that give different histories.
std::string tracking_text(const Rules& rules, const TrackOptions& options);

/// Stores one history per run in `folder`. It goes on past a bad input and fails at the end,
/// naming each. A history that is up to date is kept. Returns the columns `input`, `history` and
/// `tracked` for the shard's inputs.
Table track_to_folder(const Context& context, const std::vector<std::string>& paths,
                      const Rules& rules, const TrackOptions& options, const std::string& folder,
                      Shard shard);

}  // namespace mmsm
