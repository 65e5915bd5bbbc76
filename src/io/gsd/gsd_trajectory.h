#pragma once

#include "io/frame.h"

namespace mmsm {

/// The frames of a HOOMD-blue GSD file.
std::unique_ptr<Trajectory> open_gsd(const Context& context, const std::string& path,
                                     FrameRange range);

}  // namespace mmsm
