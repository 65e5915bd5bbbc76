#pragma once

#include "io/frame.h"

namespace mmsm {

/// Fails for a gzipped one.
bool is_gsd(const std::string& path);

/// The frames of a HOOMD-blue GSD file.
std::unique_ptr<Trajectory> open_gsd(const Context& context, const std::string& path,
                                     FrameRange range);

}  // namespace mmsm
