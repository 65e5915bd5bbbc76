#pragma once

#include "core/context.h"
#include "io/frame.h"
#include "track/histories/history.h"

namespace mmsm {

/// Drops the frames that a restart repeated, finds the spacing and the frame time, and splits the
/// run wherever two frames are not one spacing apart on the same trajectory. It warns of both.
/// @param times  Each frame's, or empty.
Run evenly_spaced(const Context& context, Run run, std::span<const double> times);

/// The frames of a finished run that `range` holds.
Run cut_to_range(const Run& run, FrameRange range);

}  // namespace mmsm
