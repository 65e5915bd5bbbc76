#pragma once

#include <cmath>
#include <cstdint>
#include <numbers>

#include "core/types.h"

namespace mmsm {

/// SplitMix64. Each piece of work takes the stream of its own index, so a result depends on the
/// seed and not on the thread that made it, nor on the standard library.
class Random {
 public:
  Random(Index seed, Index stream)
      : state_(
            mixed(mixed(static_cast<std::uint64_t>(seed)) + static_cast<std::uint64_t>(stream))) {}

  /// In [0, 1).
  double uniform() { return static_cast<double>(mixed(state_ += golden) >> 11U) * 0x1p-53; }
  Index below(Index end) { return static_cast<Index>(uniform() * static_cast<double>(end)); }

  /// Box and Muller's method.
  double normal() {
    const double radius = std::sqrt(-2 * std::log1p(-uniform()));
    return radius * std::cos(2 * std::numbers::pi * uniform());
  }

  /// With a scale of 1, by Marsaglia and Tsang's method.
  double gamma(double shape) {
    const double boost = shape < 1 ? std::pow(1 - uniform(), 1 / shape) : 1;
    const double centre = shape + (shape < 1 ? 1 : 0) - 1.0 / 3;
    while (true) {
      const double noise = normal();
      const double cube = std::pow(1 + noise / std::sqrt(9 * centre), 3);
      if (cube > 0 &&
          std::log1p(-uniform()) < noise * noise / 2 + centre * (1 - cube + std::log(cube)))
        return boost * centre * cube;
    }
  }

 private:
  static constexpr std::uint64_t golden = 0x9E3779B97F4A7C15;

  static std::uint64_t mixed(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31U);
  }

  std::uint64_t state_;
};

}  // namespace mmsm
