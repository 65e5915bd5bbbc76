#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_xtc(const std::string& path);

/// The frames of a GROMACS XTC file.
std::unique_ptr<Trajectory> open_xtc(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
