#pragma once

#include <cstdint>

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
