#pragma once

#include "io/pieces.h"
#include "track/options.h"

namespace mmsm {

/// The files of one run.
struct RunPlan {
  /// It gives the run its name and labels.
  [[nodiscard]] const Input& first() const { return pieces.front().files.front(); }
  [[nodiscard]] std::vector<const Input*> files() const;
  [[nodiscard]] bool has_positions() const;

  std::vector<RunPiece> pieces;
  /// Whether a manifest has named the files of the run. Each is then a piece, in its order.
  bool stated = false;
};

/// The runs that the paths stand for, in the order of their first files. Trajectories are joined
/// by their content; for tables and histories see join_stored().
std::vector<RunPlan> plan_runs(const Context& context, const std::vector<std::string>& paths,
                               const TrackOptions& options);

/// In their order, and with the files of ranks together.
std::vector<RunPiece> arranged_pieces(const Context& context, const RunPlan& plan);

/// The frames of a run that has positions, with what the options add to them.
std::unique_ptr<Trajectory> open_run(const Context& context, const RunPlan& plan,
                                     const Annotations& annotations, const ReadOptions& reading);

}  // namespace mmsm
