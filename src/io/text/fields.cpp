#include "io/text/fields.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>

#include "core/text.h"
#include "linalg/vectorised.h"

namespace mmsm {
namespace {

/// One bit for each of 64 characters, set for a blank or a line end.
[[gnu::always_inline]] inline std::uint64_t separators_at(const char* at) {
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
    std::uint64_t word = 0;
    for (unsigned i = 0; i < 8; ++i)
      word |= std::uint64_t{static_cast<unsigned char>(at[k + i])} << 8 * i;
    constexpr std::uint64_t ones = 0x0101010101010101U;
    const auto differs = [word](char c) {
      const std::uint64_t gap = word ^ (ones * c);
      return ((gap & 0x7F * ones) + 0x7F * ones) | gap;
    };
    const std::uint64_t found = ~(differs(' ') & differs('\n') & differs('\t')) >> 7U & ones;
    // The product gathers the low bit of each byte in its top byte.
    bits |= (found * 0x0102040810204080U >> 56U) << k;
  }
#endif
  return bits;
}

MMSM_BIT_COUNTING Index find_ends(std::string_view text, Id* bounds) {
  Id* next = bounds;
  *next++ = -1;
  std::uint64_t after_field = 0;
  for (Id block = 0; block < std::ssize(text); block += 64) {
    const std::uint64_t separators = separators_at(text.data() + block);
    std::uint64_t ends = separators & (~separators << 1U | after_field);
    after_field = ~separators >> 63U;
    if (text.size() - block < 64) ends &= (std::uint64_t{1} << (text.size() - block)) - 1;
    // Four at a time, so that the number of rounds seldom changes from block to block.
    Id* const last = next + std::popcount(ends);
    for (; next < last; next += 4) {
      for (int k = 0; k < 4; ++k, ends &= ends - 1) next[k] = block + std::countr_zero(ends);
    }
    next = last;
  }
  return next - bounds - 1;
}

const char* add_digits(const char* at, std::uint64_t& number) {
  for (unsigned digit = 0; (digit = static_cast<unsigned>(*at - '0')) < 10; ++at) {
    number = number * 10 + digit;
  }
  return at;
}

#ifdef __SSE2__

/// Eight bytes from each place.
__m128i two_words(const void* low, const void* high) {
  return _mm_unpacklo_epi64(_mm_loadl_epi64(static_cast<const __m128i*>(low)),
                            _mm_loadl_epi64(static_cast<const __m128i*>(high)));
}

/// A word from here has k bytes set at its start if it is read from place 16 - k, and at its end if
/// from place k.
constexpr std::array<signed char, 24> byte_masks{0,  0,  0,  0,  0,  0,  0,  0,
                                                 -1, -1, -1, -1, -1, -1, -1, -1};

/// Two fields of up to eight characters, with each digit as its value, and zeros outside them.
struct FieldPair {
  FieldPair(__m128i words, __m128i masks)
      : inside(masks), digits((words ^ _mm_set1_epi8('0')) & masks) {}

  [[nodiscard]] bool all_digits() const {
    return _mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(0x76))) == 0;
  }

  /// As numbers of eight digits, in the two lowest 32-bit places.
  [[nodiscard]] __m128i values() const {
    const __m128i twos = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(1 + 10 * 256)), 8);
    const __m128i fours = _mm_madd_epi16(twos, _mm_set1_epi32(100 + 65536));
    return _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(10000 + 65536));
  }

  __m128i inside;
  __m128i digits;
};

/// `low` and `high` point to the bounds before two fields. They return false unless both are plain.
bool read_short_wholes(const char* text, const Id* low, const Id* high, Index* values) {
  const auto length = [](const Id* bounds) {
    return static_cast<std::size_t>(bounds[1] - bounds[0] - 1);
  };
  if (((length(low) - 1) | (length(high) - 1)) >= 8 || std::min(low[1], high[1]) < 8) return false;
  const FieldPair pair(two_words(text + low[1] - 8, text + high[1] - 8),
                       two_words(&byte_masks[length(low)], &byte_masks[length(high)]));
  _mm_storeu_si128(reinterpret_cast<__m128i*>(values),
                   _mm_unpacklo_epi32(pair.values(), _mm_setzero_si128()));
  return pair.all_digits();
}

bool read_short_reals(const char* text, const Id* low, const Id* high, double& first,
                      double& second) {
  // By sign, then by the digits before the point.
  static constexpr std::array<std::array<double, 16>, 2> divisors{
      {{1e8, 1e7, 1e6, 1e5, 1e4, 1e3, 1e2, 1e1, 1e0},
       {-1e8, -1e7, -1e6, -1e5, -1e4, -1e3, -1e2, -1e1, -1e0}}};
  const Index low_sign = text[1 + Index{*low}] == '-' ? 1 : 0;
  const Index high_sign = text[1 + Index{*high}] == '-' ? 1 : 0;
  const Index low_start = *low + low_sign + 1;
  const Index high_start = *high + high_sign + 1;
  const std::size_t low_length = low[1] - low_start;
  const std::size_t high_length = high[1] - high_start;
  // A single character might be a bare point.
  if (low_length - 2 > 6 || high_length - 2 > 6) return false;
  FieldPair pair(two_words(text + low_start, text + high_start),
                 two_words(&byte_masks[16 - low_length], &byte_masks[16 - high_length]));
  const __m128i stops = _mm_cmpeq_epi8(pair.digits, _mm_set1_epi8('.' ^ '0')) | ~pair.inside;
  const __m128i before_point = _mm_andnot_si128(stops, _mm_add_epi64(stops, _mm_set1_epi8(-1)));
  pair.digits =
      (pair.digits & before_point) | _mm_andnot_si128(before_point, _mm_srli_epi64(pair.digits, 8));
  const __m128i wholes = _mm_sad_epu8(before_point & _mm_set1_epi8(1), _mm_setzero_si128());
  // Both are exact doubles, so the one division rounds correctly.
  const __m128d values = _mm_cvtepi32_pd(pair.values()) /
                         _mm_setr_pd(divisors[low_sign][_mm_cvtsi128_si32(wholes)],
                                     divisors[high_sign][_mm_extract_epi16(wholes, 4)]);
  first = values[0];
  second = values[1];
  return pair.all_digits();
}

#else

bool read_short_wholes(const char*, const Id*, const Id*, Index*) { return false; }
bool read_short_reals(const char*, const Id*, const Id*, double&, double&) { return false; }

#endif

/// Reads rows two at a time with `both`, and with `one` where that declines.
template <class Both, class One>
bool read_in_pairs(const FieldColumn& column, Both both, One one) {
  const Id* bounds = column.bounds;
  Index row = 0;
  for (; row + 1 < column.rows; row += 2, bounds += 2 * column.width) {
    if (!both(row, bounds, bounds + column.width) && !(one(row) && one(row + 1))) [[unlikely]]
      return false;
  }
  return row == column.rows || one(row);
}

}  // namespace

Index find_field_ends(std::string_view text, std::vector<Id>& bounds) {
  if (bounds.size() < text.size() / 2 + 8) bounds.resize(text.size() / 2 + 8);
  return find_ends(text, bounds.data());
}

bool read_whole_field(std::string_view field, Index& value) {
  std::uint64_t number = 0;
  const bool plain =
      field.size() <= 18 && add_digits(field.data(), number) == field.data() + field.size();
  const std::optional<Index> parsed = plain ? static_cast<Index>(number) : parse_whole(field);
  value = parsed.value_or(0);
  return parsed.has_value();
}

bool read_real_field(std::string_view field, double& value) {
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

bool read_whole_column(FieldColumn column, Index* values) {
  return read_in_pairs(
      column,
      [&](Index row, const Id* low, const Id* high) {
        return read_short_wholes(column.text, low, high, values + row);
      },
      [&](Index row) { return read_whole_field(column.field(row), values[row]); });
}

bool read_real_column(FieldColumn column, double* values, Index stride) {
  return read_in_pairs(
      column,
      [&](Index row, const Id* low, const Id* high) {
        return read_short_reals(column.text, low, high, values[row * stride],
                                values[(row + 1) * stride]);
      },
      [&](Index row) { return read_real_field(column.field(row), values[row * stride]); });
}

}  // namespace mmsm
