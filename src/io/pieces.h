#pragma once

#include "io/frame.h"
#include "io/inputs.h"

/// One run in many files, read as one trajectory.
namespace mmsm {

/// A stretch of a run.
struct RunPiece {
  /// One, or one per MPI rank.
  std::vector<Input> files;
  /// Its first frames, which the piece before it holds too.
  Index repeated = 0;
  /// What makes a clock that started anew go on from the piece before.
  Index step_shift = 0;
  double time_shift = 0;
};

/// The frames of its files, with the atoms of all ranks in each.
std::unique_ptr<Trajectory> open_ranks(const Context& context, const std::vector<Input>& files,
                                       const ReadOptions& options);

/// Frames are numbered through all the pieces, and only one piece is opened at a time.
std::unique_ptr<Trajectory> open_pieces(const Context& context, const std::vector<RunPiece>& pieces,
                                        const ReadOptions& options);

}  // namespace mmsm
