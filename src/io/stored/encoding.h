#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/states.h"
#include "core/types.h"
#include "linalg/sparse.h"

/// The values that stored files are made of. docs/formats.md specifies them.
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
  void text(std::string_view value);
  void texts(const std::vector<std::string>& values);
  void reals(const std::vector<double>& values);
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
  explicit Decoder(std::string_view bytes) : bytes_(bytes) {}

  Index natural();
  /// A number from 0 to `end` - 1.
  Id below(Index end) {
    const Index value = natural();
    if (value >= end) refuse("a number is out of range");
    return static_cast<Id>(value);
  }
  /// The length of a list whose items take at least one byte each.
  Index length();
  Index integer();
  double real();
  /// A finite number that is not negative.
  double amount();
  std::string text();
  std::vector<std::string> texts();
  std::vector<double> reals();
  StateSpace states();
  SparseMatrix matrix(Id size);

  [[nodiscard]] bool done() const { return bytes_.empty(); }
  [[noreturn]] static void refuse(std::string_view why);

 private:
  std::uint64_t bits();

  std::string_view bytes_;
};

}  // namespace mmsm
