#include "io/configuration.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace mmsm {

GsdArray GsdArray::of_reals(std::span<const double> values, std::uint32_t columns) {
  GsdArray array{gsd_float, columns, columns * sizeof(float),
                 std::vector<char>(values.size() * sizeof(float))};
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto single = static_cast<float>(values[k]);
    std::memcpy(&array.bytes[k * sizeof single], &single, sizeof single);
  }
  return array;
}

double GsdArray::real(Index row, std::uint32_t column) const {
  float value = 0;
  if (type == gsd_float && column < columns)
    std::memcpy(&value, &bytes[row * row_bytes + column * sizeof value], sizeof value);
  return value;
}

void GsdArray::add_row(const std::string& name, const GsdArray* source, Index row) {
  bytes.resize(bytes.size() + row_bytes, 0);
  char* const last_row = bytes.data() + bytes.size() - row_bytes;
  const float one = 1;
  if (source != nullptr && source->row_bytes == row_bytes) {
    std::copy_n(source->bytes.data() + row * row_bytes, row_bytes, last_row);
  } else if (type == gsd_float && columns > 0 &&
             (name == orientation_array || name == "particles/mass" ||
              name == "particles/diameter")) {
    std::memcpy(last_row, &one, sizeof one);
  }
}

Quaternion FrameExtras::orientation(Index row) const {
  const auto found = arrays.find(orientation_array);
  if (found == arrays.end()) return {1, 0, 0, 0};
  const GsdArray& gsd_array = found->second;
  return {gsd_array.real(row, 0), gsd_array.real(row, 1), gsd_array.real(row, 2),
          gsd_array.real(row, 3)};
}

Box enclosing_box(const Configuration& configuration, double margin) {
  Box box = configuration.box;
  Vector3 low{};
  Vector3 high{1, 1, 1};
  for (const Vector3& position : configuration.positions) {
    const Vector3 fractions = WrappedPosition(box, position).fractions;
    for (int axis = 0; axis < (box.flat ? 2 : 3); ++axis) {
      if (box.periodic[axis]) continue;
      low[axis] = std::min(low[axis], fractions[axis] - margin / box.edges[axis][axis]);
      high[axis] = std::max(high[axis], fractions[axis] + margin / box.edges[axis][axis]);
    }
  }
  for (int axis = 0; axis < 3; ++axis) {
    for (int k = 0; k < 3; ++k) {
      box.origin[k] += low[axis] * box.edges[axis][k];
      box.edges[axis][k] *= high[axis] - low[axis];
    }
  }
  return box;
}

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
