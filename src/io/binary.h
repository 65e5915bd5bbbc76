#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cstring>
#include <type_traits>

namespace mmsm {

/// The number stored at `at`, on a little-endian machine.
template <class T>
T stored_number(const char* at, bool big_endian) {
  static_assert(std::endian::native == std::endian::little && (sizeof(T) == 4 || sizeof(T) == 8));
  std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t> bits = 0;
  std::memcpy(&bits, at, sizeof bits);
  if constexpr (sizeof(T) == 4) {
    return std::bit_cast<T>(big_endian ? __builtin_bswap32(bits) : bits);
  } else {
    return std::bit_cast<T>(big_endian ? __builtin_bswap64(bits) : bits);
  }
}

/// 0.1 for 0.1F, where a cast gives 0.10000000149.
inline double shortest_decimal(float value) {
  std::array<char, 32> text{};
  double result = value;
  std::from_chars(text.data(), std::to_chars(text.begin(), text.end(), value).ptr, result);
  return result;
}

}  // namespace mmsm
