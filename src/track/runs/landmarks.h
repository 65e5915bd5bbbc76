#pragma once

#include "io/frame.h"
#include "track/histories/history.h"

namespace mmsm {

/// As much of a frame as it takes to tell whether another is the same, or comes soon after it.
struct Landmarks {
  static constexpr Index most = 128;

  Landmarks() = default;
  /// The same ids are chosen in every frame that has them.
  explicit Landmarks(const Frame& frame);
  /// For runs that have no positions.
  explicit Landmarks(const Partition& partition);

  /// The mean distance between particles that have nothing to do with each other.
  [[nodiscard]] double spread() const;

  /// Particles or subunits in the frame.
  Index count = 0;
  Box box;
  /// In increasing order.
  std::vector<Index> ids;
  std::vector<Vector3> positions;
  /// Each subunit's root, or -1 for a monomer.
  std::vector<Id> roots;
};

/// How far the particles of two frames are apart, or what share of the bound subunits are in
/// other clusters. It is near 1 for unrelated frames, and infinite for other systems.
struct Separation {
  Separation(const Landmarks& a, const Landmarks& b);

  /// Whether the mean is below `limit`. It is quick to say no.
  static bool below(const Landmarks& a, const Landmarks& b, double limit);

  /// But for the rounding of a file.
  [[nodiscard]] bool same() const { return most < 1e-3; }

  double mean = infinity;
  double most = infinity;
};

}  // namespace mmsm
