#pragma once

#include "core/context.h"
#include "io/frame.h"
#include "track/history.h"

namespace mmsm {

/// Drops the frames that a restart repeated, finds the spacing, and splits the run wherever two
/// frames are not one spacing apart on the same trajectory. It warns of both.
Run evenly_spaced(const Context& context, Run run);

/// The frames of a finished run that `range` holds.
Run cut_to_range(const Run& run, FrameRange range);

/// Fails because a run of `frames` frames has none in `range`.
[[noreturn]] void refuse_empty_range(Index frames, FrameRange range);

}  // namespace mmsm
