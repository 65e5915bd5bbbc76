#pragma once

#include "io/frame.h"

namespace mmsm {

bool is_pdb(const std::string& path);

/// The models of a PDB file. A type is an atom name, and a molecule a residue.
std::unique_ptr<Trajectory> open_pdb(const Context& context, const std::string& path,
                                     const ReadOptions& options);

}  // namespace mmsm
