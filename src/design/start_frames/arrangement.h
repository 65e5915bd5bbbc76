#pragma once

#include "io/configuration.h"
#include "io/lammps/molecule.h"
#include "track/recorder.h"

namespace mmsm {

struct Site {
  std::string type;
  Vector3 position;
  bool centre = false;
  /// Its row in the frame's arrays.
  Index row = 0;
};

/// A body or a free particle, in one piece.
struct Body {
  std::vector<Site> sites;
  bool free = false;

  /// Equal for subunits of one kind.
  [[nodiscard]] std::vector<std::string> kind() const;
};

/// Bodies that move together: a cluster in one piece, or something that is not a subunit.
struct Piece {
  std::vector<Body> bodies;
  /// Empty for what is not a subunit.
  std::string state;
  /// Of a sphere that holds every site.
  Vector3 centre{};
  double radius = 0;
  /// The frame's further arrays.
  std::shared_ptr<const std::map<std::string, ParticleArray>> arrays;

  [[nodiscard]] bool is_monomer() const { return !state.empty() && bodies.size() == 1; }
  void move_to(const Vector3& place);
};

/// One frame of a trajectory as pieces.
struct Arrangement {
  Box box;
  std::vector<std::string> type_names;
  std::vector<Piece> pieces;
};

/// `number` is the frame's place in the file. `molecule`, if it has sites, completes each subunit.
Arrangement read_arrangement(const Context& context, const std::string& path, Index number,
                             const Rules& rules, const TrackOptions& options,
                             const Molecule& molecule);

Configuration configuration_of(const Arrangement& arrangement);

}  // namespace mmsm
