#pragma once

#include "core/types.h"

/// Sizes past which input is refused. docs/reference.md lists them.
namespace mmsm::limits {

inline constexpr Index particles = 200'000'000;
inline constexpr Index states = 5'000'000;
inline constexpr Index descriptors = 64;
/// The last size class.
inline constexpr Index cluster_size = 1'000'000'000;
/// Subunits in a cluster whose shape is wanted.
inline constexpr Index shape_size = 1000;
inline constexpr Index line_bytes = Index{1} << 20;
/// A packed file may unpack to this much, and to `packing_ratio` times its own size besides.
/// Simulation output packs 3 to 50 times.
inline constexpr Index unpacked_bytes = Index{1} << 26;
inline constexpr Index packing_ratio = 400;
inline constexpr Index threads = 1024;
/// Steps stay exact as doubles.
inline constexpr Index steps = Index{1} << 53;
/// That one model's rates depend on.
constexpr Index parameters = 4;
/// The rows of a protocol.
constexpr Index stages = 10'000;

}  // namespace mmsm::limits
