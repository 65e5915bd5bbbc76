#pragma once

#include <map>

#include "io/frame.h"
#include "io/lammps/atom_styles.h"

namespace mmsm {

/// A LAMMPS data file. Atoms are in the order of their ids, and type n has the place n - 1.
struct DataFile {
  AtomStyle style{};
  Box box;
  Particles particles;
  std::vector<double> positions;
  /// Of each atom, the values between its type and its position, such as the charge.
  std::vector<std::string> properties;
  /// Of each atom, if there is a section Ellipsoids: its three diameters, which are 0 for a point,
  /// and its quaternion.
  std::vector<double> shapes;
  std::vector<double> orientations;
  /// By "bond", "angle", "dihedral" and "improper".
  std::map<std::string, Terms> terms;
  /// Header lines such as "2 extra bond per atom", and the sections that are about types, such as
  /// Masses and Pair Coeffs, as text.
  std::string extra_header;
  std::string type_sections;
  /// The sections that are neither kept nor understood.
  std::vector<std::string> other_sections;
};

bool is_lammps_data(const std::string& path);

DataFile read_lammps_data(const Context& context, const std::string& path);

/// A data file as a trajectory of one frame.
std::unique_ptr<Trajectory> open_lammps_data(const Context& context, const std::string& path,
                                             const ReadOptions& options);

}  // namespace mmsm
