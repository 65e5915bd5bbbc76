#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "io/frame.h"

namespace mmsm {

/// The nearest whole number, for |x| below 2^51. Unlike std::rint it needs no call on plain x86-64.
inline double nearest_whole(double x) {
  constexpr double shift = 0x1.8p52;
  return (x + shift) - shift;
}

/// The geometry of a box, as far as it matters for distances up to `reach`.
class Cell {
 public:
  /// Fails on a box that is not finite or has no volume.
  Cell(const Box& box, double reach);

  /// The area in two dimensions.
  [[nodiscard]] double volume() const { return volume_; }
  [[nodiscard]] bool flat() const { return flat_; }
  [[nodiscard]] bool periodic(int axis) const { return periodic_[axis] != 0; }
  /// The distance between the two faces that an axis crosses.
  [[nodiscard]] double width(int axis) const { return widths_[axis]; }

  /// The vector whose product with a position gives fraction().
  [[nodiscard]] const Vector3& dual(int axis) const { return duals_[axis]; }
  /// How many edges long `r` is along an axis.
  [[nodiscard]] double fraction(int axis, const Vector3& r) const { return dot(duals_[axis], r); }

  /// The shortest image of `d`, if that is under half the box's width.
  [[nodiscard]] Vector3 nearest_image(Vector3 d) const {
    const double na = nearest_whole(fraction(0, d)) * periodic_[0];
    const double nb = nearest_whole(fraction(1, d)) * periodic_[1];
    const double nc = nearest_whole(fraction(2, d)) * periodic_[2];
    for (int k = 0; k < 3; ++k) d[k] -= na * edges_[0][k] + nb * edges_[1][k] + nc * edges_[2][k];
    return d;
  }

  /// The squared length of the shortest image, if that is within reach; else something longer.
  [[nodiscard]] double shortest_squared(const Vector3& apart) const {
    if (upright_) {
      // The same to the bit, without the terms that are 0.
      Vector3 d = apart;
      for (int k = 0; k < 3; ++k)
        d[k] -= nearest_whole(duals_[k][k] * d[k]) * periodic_[k] * edges_[k][k];
      return dot(d, d);
    }
    const Vector3 d = nearest_image(apart);
    return images_.empty() ? dot(d, d) : shortest_among_images(d);
  }

  [[nodiscard]] double distance(const Vector3& a, const Vector3& b) const {
    return std::sqrt(shortest_squared({a[0] - b[0], a[1] - b[1], flat_ ? 0 : a[2] - b[2]}));
  }

 private:
  void list_images(double reach);
  [[nodiscard]] double shortest_among_images(const Vector3& d) const;

  std::array<Vector3, 3> edges_;
  std::array<Vector3, 3> duals_{};
  Vector3 periodic_{};
  Vector3 widths_{};
  double volume_ = 0;
  bool flat_;
  /// Whether the edges lie along x, y and z.
  bool upright_ = true;
  /// Shifts to try as well, in a tilted box under two reaches wide, where rounding the fractions
  /// can miss the nearest image.
  std::vector<Vector3> images_;
};

[[noreturn]] void refuse_position(const Frame& frame, Index row);

inline Vector3 checked_position(const Frame& frame, Index row, const Cell& cell) {
  const double* const r = &frame.positions[3 * row];
  const Vector3 position{r[0], r[1], cell.flat() ? 0 : r[2]};
  // Past this, a double no longer says where in the box a site is.
  const double farthest = 1e9 * std::min(cell.width(0), cell.width(1));
  if (!(std::abs(position[0]) + std::abs(position[1]) + std::abs(position[2]) < farthest))
    refuse_position(frame, row);
  return position;
}

}  // namespace mmsm
