#include "io/text/fields.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "core/text.h"

namespace mmsm {
namespace {

/// One bit for each of 64 characters, set for a blank or a line end.
std::uint64_t separators_at(const char* at) {
  std::uint64_t bits = 0;
#ifdef __SSE2__
  for (unsigned k = 0; k < 64; k += 16) {
    const __m128i text = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at + k));
    const auto equals = [&](char c) { return _mm_cmpeq_epi8(text, _mm_set1_epi8(c)); };
    bits |= static_cast<std::uint64_t>(_mm_movemask_epi8(equals(' ') | equals('\n') | equals('\t')))
            << k;
  }
#else
  for (unsigned k = 0; k < 64; k += 8) {
    constexpr std::uint64_t ones = 0x0101010101010101U;
    const auto differs = [word = digit_words::load(at + k)](char c) {
      const std::uint64_t gap = word ^ (ones * (c ^ '0'));
      return ((gap & 0x7F * ones) + 0x7F * ones) | gap;
    };
    const std::uint64_t found = ~(differs(' ') & differs('\n') & differs('\t')) >> 7U & ones;
    // The product gathers the low bit of each byte in its top byte.
    bits |= (found * 0x0102040810204080U >> 56U) << k;
  }
#endif
  return bits;
}

const char* add_digits(const char* at, std::uint64_t& number) {
  for (unsigned digit = 0; (digit = static_cast<unsigned>(*at - '0')) < 10; ++at) {
    number = number * 10 + digit;
  }
  return at;
}

}  // namespace

Index find_field_ends(std::string_view text, std::vector<Id>& bounds) {
  if (bounds.size() < text.size() / 2 + 8) bounds.resize(text.size() / 2 + 8);
  Id* next = bounds.data();
  *next++ = -1;
  std::uint64_t after_field = 0;
  for (Id block = 0; block < std::ssize(text); block += 64) {
    const std::uint64_t separators = separators_at(text.data() + block);
    std::uint64_t ends = separators & (~separators << 1U | after_field);
    after_field = ~separators >> 63U;
    if (text.size() - block < 64) ends &= (std::uint64_t{1} << (text.size() - block)) - 1;
    // Four at a time, so that the number of rounds seldom changes from block to block.
    while (ends != 0) {
      for (int k = 0; k < 4; ++k) {
        *next = block + std::countr_zero(ends | std::uint64_t{1} << 63U);
        next += ends != 0 ? 1 : 0;
        ends &= ends - 1;
      }
    }
  }
  return next - bounds.data() - 1;
}

bool read_any_whole(std::string_view field, Index& value) {
  std::uint64_t number = 0;
  const bool plain =
      field.size() <= 18 && add_digits(field.data(), number) == field.data() + field.size();
  const std::optional<Index> parsed = plain ? static_cast<Index>(number) : parse_whole(field);
  value = parsed.value_or(0);
  return parsed.has_value();
}

bool read_any_real(std::string_view field, double& value) {
  static constexpr std::array<double, 16> powers{1e0, 1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                                 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  static constexpr std::array<double, 2> signs{1, -1};
  const int negative = field.front() == '-' ? 1 : 0;
  const char* const first = field.data() + negative;
  std::uint64_t number = 0;
  const char* const point = add_digits(first, number);
  const char* const end = *point == '.' ? add_digits(point + 1, number) : point;
  const Index decimals = end == point ? 0 : end - point - 1;
  const Index digits = point - first + decimals;
  // Up to 15 digits and their power of ten are both exact doubles.
  if (digits > 0 && digits <= 15 && end == field.data() + field.size()) {
    value = signs[negative] * static_cast<double>(static_cast<Index>(number)) / powers[decimals];
    return true;
  }
  const std::optional<double> parsed = parse_real(field);
  value = parsed.value_or(0);
  return parsed.has_value();
}

}  // namespace mmsm
