#pragma once

#include <cstdint>
#include <limits>

namespace mmsm {

/// Counts, steps and positions. It is the one index width of the C ABI.
using Index = std::int64_t;

/// A state, subunit or cluster number. It is narrow because hot arrays are full of them.
using Id = std::int32_t;

inline constexpr double missing = std::numeric_limits<double>::quiet_NaN();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// A base for interfaces, which are held by pointer and never copied.
class Interface {
 public:
  Interface() = default;
  Interface(const Interface&) = delete;
  Interface& operator=(const Interface&) = delete;
  virtual ~Interface() = default;
};

}  // namespace mmsm
