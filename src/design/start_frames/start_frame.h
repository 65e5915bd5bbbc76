#pragma once

#include "io/rules.h"
#include "track/history.h"
#include "track/options.h"

namespace mmsm {

struct StartFrameOptions {
  /// The frame's place in the file.
  Index frame = 0;
  /// For a reduced run: keep this many monomers and no other subunit.
  Index subunits = 0;
  /// For a fraction run: turn monomers into this many copies of a cluster of `target`.
  Index capsids = 0;
  std::string target;
  /// The room between the spheres around placed pieces. NaN takes a subunit's radius or the cutoff.
  double clearance = missing;
  std::string molecule;
  Index seed = 0;
  /// Inputs among which the rest of the trajectory's run may be.
  std::vector<std::string> inputs;
};

/// Writes a GSD file if `output` ends in .gsd, and else LAMMPS data. Returns one row: `particles`,
/// `subunits`, `monomers`.
Table write_start_frame(const Context& context, const std::string& trajectory, const Rules& rules,
                        const TrackOptions& tracking, const StartFrameOptions& options,
                        const std::string& output);

/// For each run that ever holds one of the states, its first such frame: `run`, `frame` (its place
/// in the file), `step`, `state`, `subunit` (one of the cluster's) and `frames` (that hold any).
Table find_states(const Context& context, const History& history, const std::string& selectors);

}  // namespace mmsm
