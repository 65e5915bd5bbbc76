#pragma once

#include <optional>

#include "io/frame.h"
#include "io/inputs.h"

namespace mmsm {

/// The types, molecules and bonds in the first frame of a file.
struct Topology {
  /// @param with_bonds  Whether the bonds are needed.
  Topology(const Context& context, Input input, bool with_bonds);

  Input file;
  FileKind kind;
  std::shared_ptr<const Particles> particles;
  /// Null if it has none.
  std::shared_ptr<const Terms> bonds;
};

/// What the user adds to a trajectory.
struct Annotations {
  static constexpr Index by_bonds = -1;

  std::shared_ptr<const Topology> topology;
  /// 0 keeps the molecules, and a positive number is the particles in each. See also `by_bonds`.
  Index molecules = 0;
  /// For frames that have none.
  std::optional<Box> box;
  /// 2 or 3; 0 leaves it to the file.
  Index dimensions = 0;
};

/// For each particle of a frame, its row in a topology. Fails if the two do not match.
std::vector<Index> topology_rows(const Topology& topology, const Particles& particles);

/// Numbers each particle's molecule from 1, as bonds join them. One without bonds is in none.
std::vector<Index> bonded_molecules(Index particles, const Terms& bonds);

/// A trajectory with the annotations applied to every frame.
/// @param first_file  It gives the bonds if there is no topology.
std::unique_ptr<Trajectory> annotated(const Context& context, std::unique_ptr<Trajectory> plain,
                                      const Input& first_file, const Annotations& annotations);

}  // namespace mmsm
