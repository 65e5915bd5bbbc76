#pragma once

#include "core/types.h"

/// Sizes past which input is refused. docs/inputs.md lists them.
namespace mmsm::limits {

inline constexpr Index particles = 200'000'000;
inline constexpr Index states = 5'000'000;
inline constexpr Index descriptors = 64;
inline constexpr Index line_bytes = Index{1} << 20;
inline constexpr Index threads = 1024;
/// Steps stay exact as doubles.
inline constexpr Index steps = Index{1} << 53;

}  // namespace mmsm::limits
