#include "track/bonds/cell.h"

#include <algorithm>
#include <cmath>

namespace mmsm {

Cell::Cell(const Box& box, double reach) : edges_(box.edges), flat_(box.flat) {
  if (flat_) {
    edges_[0][2] = edges_[1][2] = 0;
    edges_[2] = {0, 0, 1};
  }
  const double determinant = dot(edges_[0], cross(edges_[1], edges_[2]));
  volume_ = std::abs(determinant);
  if (!std::isnormal(volume_)) {
    fail(Fault::bad_input, "the box has {} {}, but it must be finite and above 0",
         flat_ ? "area" : "volume", volume_);
  }
  for (int axis = 0; axis < 3; ++axis) {
    duals_[axis] = cross(edges_[(axis + 1) % 3], edges_[(axis + 2) % 3]);
    for (double& component : duals_[axis]) component /= determinant;
    widths_[axis] = 1 / std::sqrt(dot(duals_[axis], duals_[axis]));
    upright_ = upright_ && edges_[axis][(axis + 1) % 3] == 0 && edges_[axis][(axis + 2) % 3] == 0;
    periodic_[axis] = box.periodic[axis] && !(flat_ && axis == 2) ? 1 : 0;
    if (!std::isnormal(widths_[axis])) fail(Fault::bad_input, "the box has no width along an edge");
  }
  list_images(reach);
}

void Cell::list_images(double reach) {
  Vector3 most{};
  double count = 1;
  for (int axis = 0; axis < 3; ++axis) {
    const bool tilted = dot(edges_[axis], edges_[(axis + 1) % 3]) != 0 ||
                        dot(edges_[axis], edges_[(axis + 2) % 3]) != 0;
    if (periodic(axis) && tilted) most[axis] = std::floor(reach / widths_[axis] + 0.5);
    count *= 2 * most[axis] + 1;
  }
  if (count == 1) return;
  if (count > 1e4) {
    fail(Fault::bad_input, "the cutoff {} spans over 10,000 images of the tilted box", reach);
  }
  const auto span = [&](int axis) { return static_cast<int>(most[axis]); };
  for (int a = -span(0); a <= span(0); ++a) {
    for (int b = -span(1); b <= span(1); ++b) {
      for (int c = -span(2); c <= span(2); ++c) {
        Vector3& shift = images_.emplace_back();
        for (int k = 0; k < 3; ++k)
          shift[k] = a * edges_[0][k] + b * edges_[1][k] + c * edges_[2][k];
      }
    }
  }
}

double Cell::shortest_among_images(const Vector3& d) const {
  double shortest = infinity;
  for (const Vector3& shift : images_) {
    const Vector3 image{d[0] + shift[0], d[1] + shift[1], d[2] + shift[2]};
    shortest = std::min(shortest, dot(image, image));
  }
  return shortest;
}

void refuse_position(const Frame& frame, Index row) {
  const auto [x, y, z] = frame.position(row);
  fail(Fault::bad_input, "particle {} is at ({}, {}, {}), which is not finite or not near the box",
       frame.particles->ids.empty() ? row : frame.particles->ids[row], x, y, z);
}

}  // namespace mmsm
