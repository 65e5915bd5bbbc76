#pragma once

#include <array>
#include <span>

namespace mmsm {

using Vector3 = std::array<double, 3>;

/// A simulation cell.
struct Box {
  /// The edges a, b and c.
  std::array<Vector3, 3> edges{};
  std::array<bool, 3> periodic{true, true, true};
  /// In two dimensions, z and the edge c are ignored.
  bool flat = false;
  /// Its lowest corner. Distances do not depend on it, so pushed frames leave it 0.
  Vector3 origin{};
  /// False if the file has no cell. The edges are then only a unit of length.
  bool given = true;
  /// Whether `flat` is known, and not just false for want of a word on it.
  bool states_dimensions = false;
  /// Whether LAMMPS has it as one that may tilt, even if it has not.
  bool triclinic = false;

  [[nodiscard]] Vector3 lengths() const;
  /// Alpha, beta and gamma, in degrees.
  [[nodiscard]] Vector3 angles() const;
  /// Whether c is so much shorter than a and b that the box can be that of a 2D simulation.
  [[nodiscard]] bool thin() const;

  bool operator==(const Box&) const = default;
};

/// Open space.
Box no_box();

/// Edges of 0 mean that there is no cell, and a third edge of 0 two dimensions.
Box box_from_edges(const std::array<Vector3, 3>& edges);

/// With a along x and b in the xy plane.
Box box_from_cosines(Vector3 lengths, Vector3 cosines);
Box box_from_degrees(Vector3 lengths, Vector3 angles);

/// From the side of a cube, two or three lengths, three lengths and three angles, or nine
/// components of the edges. A side of 0 is open space.
Box box_from_numbers(std::span<const double> numbers);

}  // namespace mmsm
