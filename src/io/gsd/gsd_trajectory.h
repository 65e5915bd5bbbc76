#pragma once

#include "io/frame.h"

namespace mmsm {

/// Fails for a packed one.
bool is_gsd(const std::string& path);

/// Whether a GSD file holds no particles in any frame.
bool is_gsd_log(const std::string& path);

/// As HOOMD leaves one until its writer first flushes.
bool is_gsd_without_frames(const std::string& path);

/// The frames of a HOOMD-blue GSD file.
std::unique_ptr<Trajectory> open_gsd(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
