#include "io/rotation.h"

#include <algorithm>
#include <cmath>

namespace mmsm {

// Each row is the quaternion times four times one of its components. The row of the largest loses
// least to rounding (Shepperd, 1978).
Quaternion quaternion_of_axes(const Vector3& x, const Vector3& z) {
  const Vector3 y = cross(z, x);
  const std::array<Quaternion, 4> rows{
      {{1 + x[0] + y[1] + z[2], y[2] - z[1], z[0] - x[2], x[1] - y[0]},
       {y[2] - z[1], 1 + x[0] - y[1] - z[2], x[1] + y[0], z[0] + x[2]},
       {z[0] - x[2], x[1] + y[0], 1 - x[0] + y[1] - z[2], y[2] + z[1]},
       {x[1] - y[0], z[0] + x[2], y[2] + z[1], 1 - x[0] - y[1] + z[2]}}};
  const int best = std::ranges::max(std::array{0, 1, 2, 3}, {}, [&](int k) { return rows[k][k]; });
  Quaternion q = rows[best];
  for (double& component : q) component /= 2 * std::sqrt(rows[best][best]);
  return q;
}

}  // namespace mmsm
