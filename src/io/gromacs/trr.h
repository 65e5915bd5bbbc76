#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_trr(const std::string& path);

/// The frames of a GROMACS TRR file that hold positions.
std::unique_ptr<Trajectory> open_trr(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
