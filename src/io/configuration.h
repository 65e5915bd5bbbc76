#pragma once

#include <map>
#include <string>
#include <vector>

#include "io/frame.h"

namespace mmsm {

/// A GSD array that is carried along unread, such as the orientations: equal bytes for each
/// particle.
struct ParticleArray {
  std::uint8_t type = 0;
  std::uint32_t columns = 0;
  std::size_t row_bytes = 0;
  std::vector<char> bytes;
};

/// One frame to start a simulation from. Each body's particles are near each other, not wrapped.
struct Configuration {
  Box box;
  std::vector<std::string> type_names;
  std::vector<Id> types;
  /// Numbered from 0, or -1 for none.
  std::vector<Index> bodies;
  /// Whether a particle is the centre of a rigid body.
  std::vector<char> centres;
  std::vector<Vector3> positions;
  std::map<std::string, ParticleArray> arrays;
};

/// The per-particle arrays of a GSD frame that a Frame does not hold. It warns of bonds and other
/// topology, which are not carried.
std::map<std::string, ParticleArray> read_particle_arrays(const Context& context,
                                                          const std::string& path, Index frame,
                                                          Index particles);

/// A GSD file of one frame. Bodies without a centre are floppy molecules.
std::string to_gsd(const Configuration& configuration);

/// A LAMMPS data file for `atom_style molecular`, with image flags.
std::string to_lammps_data(const Configuration& configuration);

}  // namespace mmsm
