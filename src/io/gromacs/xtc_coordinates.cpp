#include "io/gromacs/xtc_coordinates.h"

#include <cmath>

#include "core/error.h"
#include "io/gromacs/xdr.h"

// Coordinates are rounded to integers. An atom is stored in full, as three digits of one
// mixed-radix number, and up to ten more follow as small offsets, each from the one before.

namespace mmsm {
namespace {

using Triple = std::array<std::int64_t, 3>;
__extension__ using Wide = unsigned __int128;

/// The radix of offsets that take 9, 10, 11... bits for all three. It is near 2^(bits / 3), but the
/// format fixes these values, irregular ones too.
constexpr int fewest_offset_bits = 9;
constexpr std::array<std::int64_t, 64> offset_radices{
    8,       10,       12,       16,      20,      25,      32,      40,      50,      64,
    80,      101,      128,      161,     203,     256,     322,     406,     512,     645,
    812,     1024,     1290,     1625,    2048,    2580,    3250,    4096,    5060,    6501,
    8192,    10321,    13003,    16384,   20642,   26007,   32768,   41285,   52015,   65536,
    82570,   104031,   131072,   165140,  208063,  262144,  330280,  416127,  524287,  660561,
    832255,  1048576,  1321122,  1664510, 2097152, 2642245, 3329021, 4194304, 5284491, 6658042,
    8388607, 10568983, 13316085, 16777216};

[[noreturn]] void refuse_xtc(const char* why) {
  fail(Fault::bad_input, "its compressed coordinates are damaged: {}", why);
}

class BitReader {
 public:
  explicit BitReader(std::string_view bytes) : bytes_(bytes) {}

  /// From 1 to 56 bits, the highest first.
  std::uint64_t bits(unsigned count) {
    const std::uint64_t value = window() >> (64 - count);
    at_ += count;
    return value;
  }

  /// The digits of a number of `count` bits, whose bytes come lowest first.
  Triple digits(unsigned count, const Triple& radices) {
    if (count <= 32) return split(static_cast<std::uint32_t>(low_bytes_first(count)), radices);
    if (count <= 56) return split(low_bytes_first(count), radices);
    const Wide low = low_bytes_first(56);
    return split(low | Wide{low_bytes_first(count - 56)} << 56U, radices);
  }

  /// Between two calls, less is read than the padding holds.
  void require_inside() const {
    if (at_ > 8 * bytes_.size()) refuse_xtc("they end before the last atom");
  }
  [[nodiscard]] std::size_t bytes_left() const { return bytes_.size() - (at_ + 7) / 8; }

 private:
  [[nodiscard]] std::uint64_t window() const {
    return stored_number<std::uint64_t>(bytes_.data() + at_ / 8, true) << (at_ % 8);
  }

  std::uint64_t low_bytes_first(unsigned count) {
    const unsigned whole = count & ~7U;
    const std::uint64_t swapped = __builtin_bswap64(window());
    const std::uint64_t last = (swapped >> whole & 0xFFU) >> (8 - count % 8);
    at_ += count;
    return (swapped & ((std::uint64_t{1} << whole) - 1)) | last << whole;
  }

  template <class Number>
  static Triple split(Number number, const Triple& radices) {
    const auto y = static_cast<Number>(radices[1]);
    const auto z = static_cast<Number>(radices[2]);
    const Number upper = number / z;
    return {static_cast<std::uint32_t>(upper / y), static_cast<std::int64_t>(upper % y),
            static_cast<std::int64_t>(number % z)};
  }

  std::string_view bytes_;
  std::size_t at_ = 0;
};

/// The range of the integer coordinates, which says how an atom is stored in full.
class FullAtoms {
 public:
  explicit FullAtoms(const char* bounds) {
    Wide product = 1;
    for (Index k = 0; k < 3; ++k) {
      least_[k] = xdr_int(bounds + 4 * k);
      radices_[k] = xdr_int(bounds + 12 + 4 * k) - least_[k] + 1;
      if (radices_[k] < 1) refuse_xtc("their bounds are out of order");
      apart_ = apart_ || radices_[k] > 0xFFFFFF;
      product *= static_cast<Wide>(radices_[k]);
    }
    for (; product > 0; product >>= 1U) ++bits_;
  }

  Triple read(BitReader& reader) const {
    Triple atom{};
    if (apart_) {
      for (int k = 0; k < 3; ++k) {
        const auto width = std::bit_width(static_cast<std::uint64_t>(radices_[k]));
        atom[k] = static_cast<std::int64_t>(reader.bits(std::min<unsigned>(32, width)));
      }
    } else {
      atom = reader.digits(bits_, radices_);
    }
    for (int k = 0; k < 3; ++k) atom[k] += least_[k];
    return atom;
  }

  [[nodiscard]] bool holds(const Triple& atom) const {
    bool inside = true;
    for (int k = 0; k < 3; ++k)
      inside &=
          static_cast<std::uint64_t>(atom[k] - least_[k]) < static_cast<std::uint64_t>(radices_[k]);
    return inside;
  }

 private:
  Triple least_{};
  Triple radices_{};
  unsigned bits_ = 0;
  /// Very wide ranges are stored as three numbers.
  bool apart_ = false;
};

}  // namespace

void unpack_xtc(const char* packing, std::string_view bits, std::span<double> positions) {
  const auto precision = stored_number<float>(packing, true);
  if (!std::isnormal(precision) || precision < 0) refuse_xtc("their precision is not above 0");
  const float unit = 1 / precision;
  const FullAtoms full(packing + 4);
  Index offset_bits = xdr_int(packing + 28);
  BitReader reader(bits);
  double* next = positions.data();
  double* const end = next + positions.size();
  const auto put = [&](const Triple& atom) {
    // The format has no checksum, so the bounds are what shows damage.
    if (!full.holds(atom)) refuse_xtc("an atom lies outside their bounds");
    // In single precision, to get the very numbers that GROMACS does.
    for (const std::int64_t value : atom) *next++ = static_cast<float>(value) * unit;
    reader.require_inside();
  };

  Index followers = 0;
  while (next != end) {
    const Triple leader = full.read(reader);
    Index change = 0;
    if (reader.bits(1) != 0) {
      const auto code = static_cast<Index>(reader.bits(5));
      followers = code / 3;
      change = code % 3 - 1;
    }
    if (3 * (1 + followers) > end - next) refuse_xtc("they hold too many atoms");
    if (followers == 0) {
      put(leader);
    } else {
      const Index place = offset_bits - fewest_offset_bits;
      if (place < 0 || place >= std::ssize(offset_radices)) refuse_xtc("an offset has no size");
      const std::int64_t radix = offset_radices[place];
      Triple atom = leader;
      for (Index i = 0; i < followers; ++i) {
        const Triple offset =
            reader.digits(static_cast<unsigned>(offset_bits), {radix, radix, radix});
        for (int k = 0; k < 3; ++k) atom[k] += offset[k] - radix / 2;
        put(atom);
        // The first two are stored swapped, which packs water better.
        if (i == 0) put(leader);
      }
    }
    offset_bits += change;
  }
  if (reader.bytes_left() >= 4) refuse_xtc("they go on after the last atom");
}

}  // namespace mmsm
