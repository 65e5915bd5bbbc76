#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_dump(const std::string& path);

/// The frames of a LAMMPS text dump.
std::unique_ptr<Trajectory> open_dump(const Context& context, const std::string& path,
                                      const ReadOptions& options);

}  // namespace mmsm
