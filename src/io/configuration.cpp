#include "io/configuration.h"

#include <cmath>

namespace mmsm {

WrappedPosition::WrappedPosition(const Box& box, Vector3 unwrapped) : position(unwrapped) {
  const auto& edges = box.edges;
  if (edges[0][1] != 0 || edges[0][2] != 0 || edges[1][2] != 0) {
    fail(Fault::bad_input,
         "a start frame needs a box with its first edge along x and its second in the xy plane");
  }
  for (int k = 0; k < 3; ++k) unwrapped[k] -= box.origin[k];
  for (int axis = box.flat ? 1 : 2; axis >= 0; --axis) {
    fractions[axis] = unwrapped[axis] / edges[axis][axis];
    if (!(std::abs(fractions[axis]) < 1e9))
      fail(Fault::bad_input, "a particle is not near the box");
    image[axis] = box.periodic[axis] ? static_cast<std::int32_t>(std::floor(fractions[axis])) : 0;
    for (int k = 0; k < 3; ++k) {
      unwrapped[k] -= fractions[axis] * edges[axis][k];
      position[k] -= image[axis] * edges[axis][k];
    }
  }
}

}  // namespace mmsm
