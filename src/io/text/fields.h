#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "core/types.h"

/// Reads the blank-separated fields of many lines. Their lengths vary in no order that a branch
/// could learn, so all ends are found first (as simdjson does), and the usual short number is then
/// converted eight digits at a time within a 64-bit word.
///
/// A field is given by where it may start, and by its end; blanks may come first. The text ends in
/// '\n', and `field_padding` readable bytes follow it.
namespace mmsm {

inline constexpr std::size_t field_padding = 64;

/// Fills `bounds` with -1, then the place just past each field, then perhaps spare values. Returns
/// the number of fields.
Index find_field_ends(std::string_view text, std::vector<Id>& bounds);

inline const char* skip_blanks(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

/// Without the blanks and line ends before it.
inline std::string_view field_text(const char* start, const char* end) {
  while (*start == ' ' || *start == '\t' || *start == '\n') ++start;
  return {start, static_cast<std::size_t>(end - start)};
}

/// For any field. They return false if it is not a whole number, or not a finite one.
bool read_any_whole(std::string_view field, Index& value);
bool read_any_real(std::string_view field, double& value);

namespace digit_words {

/// Eight characters, the first in the lowest byte, with each digit as its value.
inline std::uint64_t load(const char* at) {
  std::uint64_t word = 0;
  std::memcpy(&word, at, sizeof word);
  if constexpr (std::endian::native == std::endian::big) word = __builtin_bswap64(word);
  return word ^ 0x3030303030303030U;
}

/// The top bit of each byte that is no digit. Past the first, a carry may set others.
inline std::uint64_t others(std::uint64_t word) {
  return ((word + 0x7676767676767676U) | word) & 0x8080808080808080U;
}

/// Joins neighbouring digits, then pairs, then fours.
inline Index value(std::uint64_t word) {
  word = (word * (1 + (10U << 8U)) >> 8U) & 0x00FF00FF00FF00FFU;
  word = (word * (1 + (100U << 16U)) >> 16U) & 0x0000FFFF0000FFFFU;
  return static_cast<Index>(word * (1 + (std::uint64_t{10000} << 32U)) >> 32U);
}

}  // namespace digit_words

inline bool read_whole_field(const char* start, const char* end, Index& value) {
  if (end - start <= 8) {
    const std::uint64_t digits = digit_words::load(start) << (64 - 8 * (end - start));
    value = digit_words::value(digits);
    if (digit_words::others(digits) == 0) return true;
  }
  return read_any_whole(field_text(start, end), value);
}

inline bool read_real_field(const char* start, const char* end, double& value) {
  static constexpr std::array<double, 16> divisors{1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                   -1e0, -1e1, -1e2, -1e3, -1e4, -1e5, -1e6, -1e7};
  const Index negative = *start == '-' ? 1 : 0;
  const char* const first = start + negative;
  const std::uint64_t word = digit_words::load(first);
  const std::uint64_t others = digit_words::others(word);
  const Index whole = std::countr_zero(others | std::uint64_t{1} << 63U) / 8;
  const Index length = end - first - 1;
  const auto decimals = static_cast<std::uint64_t>(length - whole);
  if (first[whole] == '.' && static_cast<std::uint64_t>(length - 1) < 8 && decimals < 8) {
    // The digits after the point come from a word that starts one character later.
    const std::uint64_t before_point = (others ^ (others - 1)) >> 8U;
    const std::uint64_t later = digit_words::load(first + 1);
    const std::uint64_t digits = (later ^ ((word ^ later) & before_point)) << (64 - 8 * length);
    // Both are exact doubles, so the one division rounds correctly.
    value = static_cast<double>(digit_words::value(digits)) / divisors[8 * negative + decimals];
    if (digit_words::others(digits) == 0) return true;
  }
  return read_any_real(field_text(start, end), value);
}

}  // namespace mmsm
