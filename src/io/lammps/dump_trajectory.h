#pragma once

#include "io/frame.h"

namespace mmsm {

/// The frames of a LAMMPS text dump.
std::unique_ptr<Trajectory> open_dump(const Context& context, const std::string& path,
                                      FrameRange range);

}  // namespace mmsm
