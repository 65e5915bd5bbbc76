#pragma once

#include "io/box.h"

namespace mmsm {

/// w, x, y and z. It turns a vector from a body's own frame into that of the box.
using Quaternion = std::array<double, 4>;

inline double dot(const Vector3& a, const Vector3& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}
inline Vector3 cross(const Vector3& a, const Vector3& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}
inline Vector3 plus(const Vector3& a, const Vector3& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}
inline Vector3 minus(const Vector3& a, const Vector3& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

class Rotation {
 public:
  /// A file's rounding leaves its length only near 1, which is allowed for.
  explicit Rotation(const Quaternion& q) {
    const auto [w, x, y, z] = q;
    const double s = 2 / (w * w + x * x + y * y + z * z);
    rows_ = {{{1 - s * (y * y + z * z), s * (x * y - w * z), s * (x * z + w * y)},
              {s * (x * y + w * z), 1 - s * (x * x + z * z), s * (y * z - w * x)},
              {s * (x * z - w * y), s * (y * z + w * x), 1 - s * (x * x + y * y)}}};
  }

  [[nodiscard]] Vector3 to_box(const Vector3& v) const {
    return {dot(rows_[0], v), dot(rows_[1], v), dot(rows_[2], v)};
  }
  [[nodiscard]] Vector3 to_body(const Vector3& v) const {
    Vector3 turned{};
    for (int k = 0; k < 3; ++k)
      turned[k] = rows_[0][k] * v[0] + rows_[1][k] * v[1] + rows_[2][k] * v[2];
    return turned;
  }

 private:
  std::array<Vector3, 3> rows_;
};

/// Of a body whose own x and z lie along these unit vectors.
Quaternion quaternion_of_axes(const Vector3& x, const Vector3& z);

}  // namespace mmsm
