#pragma once

#include "io/frame.h"

namespace mmsm {

/// The sites of a rigid subunit, in the order of their ids.
struct Molecule {
  std::vector<Vector3> positions;
  std::vector<std::string> types;
  /// Whether the file also has bonds or charges, which are not read.
  bool bonded = false;
};

/// Reads the Coords and Types of a LAMMPS molecule file.
Molecule read_molecule(const std::string& path);

}  // namespace mmsm
