#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_xyz(const std::string& path);

/// The frames of a plain or extended XYZ file.
std::unique_ptr<Trajectory> open_xyz(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
