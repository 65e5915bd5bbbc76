#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/states.h"
#include "core/types.h"
#include "linalg/sparse.h"

/// The values that stored files are made of. docs/development.md specifies them.
namespace mmsm {

class Encoder {
 public:
  /// A number that is not negative, seven bits to a byte.
  void natural(Index value) {
    auto bits = static_cast<std::uint64_t>(value);
    for (; bits >= 0x80; bits >>= 7U) bytes_ += static_cast<char>(bits | 0x80U);
    bytes_ += static_cast<char>(bits);
  }
  void integer(Index value);
  void real(double value);
  /// It fails on what Decoder::amount() would refuse, so that no file is written that cannot open.
  void amount(double value);
  void text(std::string_view value);
  void texts(const std::vector<std::string>& values);
  void reals(std::span<const double> values);
  void states(const StateSpace& space);
  void matrix(const SparseMatrix& value);

  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  std::string release() { return std::move(bytes_); }

 private:
  std::string bytes_;
};

/// Reads what Encoder wrote. It checks every value, so a false one cannot index or allocate.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes, Index version = 1) : bytes_(bytes), version_(version) {}

  /// That of the file's format.
  [[nodiscard]] Index version() const { return version_; }

  Index natural() {
    const auto value = static_cast<Index>(bits());
    if (value < 0) refuse("a number is out of range");
    return value;
  }
  /// A number from 0 to `end` - 1.
  Id below(Index end) {
    const Index value = natural();
    if (value >= end) refuse("a number is out of range");
    return static_cast<Id>(value);
  }
  /// The length of a list whose items take at least one byte each.
  Index length();
  Index integer() {
    const std::uint64_t value = bits();
    return static_cast<Index>((value >> 1U) ^ (0 - (value & 1U)));
  }
  double real();
  /// A finite number that is not negative.
  double amount();
  /// A volume, a time or a unit.
  double positive_or_missing();
  std::string text();
  std::vector<std::string> texts();
  std::vector<double> reals();
  StateSpace states();
  SparseMatrix matrix(Id size);

  [[nodiscard]] bool done() const { return bytes_.empty(); }
  [[noreturn]] static void refuse(std::string_view why);

 private:
  /// Nearly all numbers take one or two bytes, in no order that a branch could learn.
  std::uint64_t bits() {
    if (bytes_.size() < 2) return long_bits();
    const std::uint64_t low = static_cast<unsigned char>(bytes_[0]);
    const std::uint64_t high = static_cast<unsigned char>(bytes_[1]) * (low >> 7U);
    if (high >= 0x80) return long_bits();
    bytes_.remove_prefix(1 + (low >> 7U));
    return (low & 0x7FU) | high << 7U;
  }
  std::uint64_t long_bits();

  std::string_view bytes_;
  Index version_;
};

}  // namespace mmsm
