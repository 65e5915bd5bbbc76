#include "io/box.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/error.h"

namespace mmsm {

Vector3 Box::lengths() const {
  Vector3 result{};
  for (int k = 0; k < 3; ++k) result[k] = std::hypot(edges[k][0], edges[k][1], edges[k][2]);
  return result;
}

Vector3 Box::angles() const {
  const Vector3 length = lengths();
  Vector3 result{};
  for (int k = 0; k < 3; ++k) {
    const int i = (k + 1) % 3;
    const int j = (k + 2) % 3;
    const double product =
        edges[i][0] * edges[j][0] + edges[i][1] * edges[j][1] + edges[i][2] * edges[j][2];
    result[k] =
        product == 0 ? 90 : std::acos(product / (length[i] * length[j])) * 180 / std::numbers::pi;
  }
  return result;
}

bool Box::thin() const {
  const Vector3 length = lengths();
  return 2 * length[2] <= std::min(length[0], length[1]);
}

Box no_box() {
  Box box;
  box.edges = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  box.periodic = {false, false, false};
  box.given = false;
  return box;
}

Box box_from_edges(const std::array<Vector3, 3>& edges) {
  if (edges == std::array<Vector3, 3>{}) return no_box();
  Box box;
  box.edges = edges;
  box.flat = edges[2] == Vector3{};
  return box;
}

Box box_from_cosines(Vector3 lengths, Vector3 cosines) {
  if (lengths == Vector3{}) return no_box();
  // A right angle that went through single precision is still one.
  for (double& cosine : cosines) cosine = std::abs(cosine) < 1e-7 ? 0 : cosine;
  const auto [a, b, c] = lengths;
  const double sine = std::sqrt(1 - cosines[2] * cosines[2]);
  const double along_y = (cosines[0] - cosines[1] * cosines[2]) / sine;
  const double along_z = std::sqrt(1 - cosines[1] * cosines[1] - along_y * along_y);
  return box_from_edges(
      {{{a, 0, 0}, {b * cosines[2], b * sine, 0}, {c * cosines[1], c * along_y, c * along_z}}});
}

Box box_from_degrees(Vector3 lengths, Vector3 angles) {
  for (double& angle : angles) angle = std::cos(angle * std::numbers::pi / 180);
  return box_from_cosines(lengths, angles);
}

Box box_from_numbers(std::span<const double> numbers) {
  const auto three = [&](std::size_t at) {
    return Vector3{numbers[at], numbers[at + 1], numbers[at + 2]};
  };
  const std::size_t count = numbers.size();
  if (count > 3 && count != 6 && count != 9) {
    fail(Fault::bad_argument,
         "the box has {} numbers, but it takes 1 to 3 lengths, 3 lengths and 3 angles, or the 9 "
         "components of its edges",
         count);
  }
  if (count == 1 && numbers[0] == 0) return no_box();
  for (std::size_t i = 0; i < count && count < 9; ++i)
    require_positive(numbers[i], i < 3 ? "a length of the box" : "an angle of the box");
  const Vector3 lengths = count == 1   ? Vector3{numbers[0], numbers[0], numbers[0]}
                          : count == 2 ? Vector3{numbers[0], numbers[1], 0}
                                       : three(0);
  Box box = count == 9   ? box_from_edges({three(0), three(3), three(6)})
            : count == 6 ? box_from_degrees(lengths, three(3))
                         : box_from_cosines(lengths, {});
  const Vector3 found = box.lengths();
  if (!box.given || !std::isfinite(found[0] + found[1] + found[2])) {
    fail(Fault::bad_argument, "the numbers given for the box do not make a cell");
  }
  return box;
}

}  // namespace mmsm
