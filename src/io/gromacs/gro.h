#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_gro(const std::string& path);

/// The frames of a GROMACS GRO file. A type is an atom name, and a molecule a residue.
std::unique_ptr<Trajectory> open_gro(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
