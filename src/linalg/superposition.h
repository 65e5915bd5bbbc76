#pragma once

#include <array>
#include <span>
#include <vector>

namespace mmsm {

struct Superposition {
  using Point = std::array<double, 3>;

  std::vector<Point> moved;
  /// The farthest that a fitted point ends from its target, and lies from the fitted points' mean.
  double misfit;
  double extent;
};

/// Turns and shifts `points` as one rigid body, by the motion that brings `from` closest to `to`
/// (Kabsch's method).
Superposition superpose(std::span<const Superposition::Point> points,
                        std::span<const Superposition::Point> from,
                        std::span<const Superposition::Point> to);

}  // namespace mmsm
