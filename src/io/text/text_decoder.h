#pragma once

#include <string>
#include <string_view>

namespace mmsm {

/// Turns UTF-8, UTF-16 or UTF-32 with any line ends into UTF-8 with '\n', piece by piece.
class TextDecoder {
 public:
  /// Decodes text[from...] in place. The first piece decides the encoding.
  void decode(std::string& text, std::size_t from);

 private:
  /// Returns the length of the byte-order mark.
  std::size_t detect(std::string_view start);
  std::string widen(std::string_view bytes);
  void unify_line_ends(std::string& text, std::size_t from);

  /// Bytes per code unit; 0 before the first piece.
  std::size_t unit_ = 0;
  bool big_endian_ = false;
  char32_t high_surrogate_ = 0;
  bool after_return_ = false;
};

}  // namespace mmsm
