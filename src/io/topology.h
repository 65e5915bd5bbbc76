#pragma once

#include <optional>

#include "io/body_site.h"
#include "io/frame.h"
#include "io/inputs.h"

namespace mmsm {

/// The types, molecules and bonds in the first frame of a file.
struct Topology {
  /// @param with_bonds  Whether the bonds are needed.
  Topology(const Context& context, Input input, bool with_bonds);

  /// Whether a frame holds only the centres of its rigid bodies, beside any free particles.
  [[nodiscard]] bool has_sites_of(const Particles& centres) const;

  Input file;
  FileKind kind;
  Box box = no_box();
  std::shared_ptr<const Particles> particles;
  /// Null if it has none.
  std::shared_ptr<const Terms> bonds;
  /// The other particles of the first rigid body of each type, and how many all bodies have.
  std::vector<BodySite> sites;
  Index constituents = 0;
};

/// What the user adds to a trajectory.
struct Annotations {
  static constexpr Index by_bonds = -1;
  static constexpr Index by_chains = -2;

  std::shared_ptr<const Topology> topology;
  /// 0 keeps the molecules, and a positive number is the particles in each. See also those above.
  Index molecules = 0;
  /// In place of the frames' own.
  std::optional<Box> box;
  /// 2 or 3; 0 leaves it to the file.
  Index dimensions = 0;
  /// The types that make a subunit, which tell molecules from a solvent.
  std::vector<std::string> named_types = {};
};

/// For each particle of a frame, its row in a topology. Fails if the two do not match.
std::vector<Index> topology_rows(const Topology& topology, const Particles& particles);

/// A trajectory with the annotations applied to every frame.
/// @param first_file  It gives the bonds if there is no topology.
std::unique_ptr<Trajectory> annotated(const Context& context, std::unique_ptr<Trajectory> plain,
                                      const Input& first_file, const Annotations& annotations);

}  // namespace mmsm
