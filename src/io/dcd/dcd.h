#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_dcd(const std::string& path);

/// The frames of a DCD file, as CHARMM, NAMD, OpenMM, LAMMPS and VMD write them.
std::unique_ptr<Trajectory> open_dcd(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
