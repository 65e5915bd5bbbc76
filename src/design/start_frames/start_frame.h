#pragma once

#include "design/start_frames/start_writer.h"

namespace mmsm {

struct StartFrameOptions {
  /// The frame's place in the file.
  Index frame = 0;
  /// As in StartRecipe.
  Index subunits = 0;
  /// Plant this many clusters of `target`, from the same run.
  Index capsids = 0;
  std::string target;
  Index seed = 0;
  StartSettings settings;
};

/// As StartWriter::write().
Table write_start_frame(const Context& context, const std::string& trajectory, const Rules& rules,
                        const TrackOptions& tracking, const StartFrameOptions& options,
                        const std::string& output);

/// For each run that ever holds one of the states, its first such frame: `run`, `frame` (its place
/// in the file), `step`, `state`, `subunit` (one of the cluster's) and `frames` (that hold any).
Table find_states(const Context& context, const History& history, const std::string& selectors);

}  // namespace mmsm
