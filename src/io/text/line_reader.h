#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/text/byte_stream.h"
#include "io/text/text_decoder.h"

namespace mmsm {

/// The lines of a text file as UTF-8, whatever its compression, encoding and line ends. Every text
/// format is read through this class.
class LineReader {
 public:
  explicit LineReader(const std::string& path) : stream_(path) {}

  /// The next line without its end, valid until the next call.
  std::optional<std::string_view> next();

  /// Appends up to `count` whole lines, with their ends, to `text` unless it is null. Returns how
  /// many there were. A last line without an end is left for next().
  Index take(Index count, std::string* text);

  /// The number of the last line read, from 1.
  [[nodiscard]] Index line_number() const { return line_number_; }
  /// Whether the last line read had a line end.
  [[nodiscard]] bool terminated() const { return terminated_; }
  [[nodiscard]] const ByteStream& stream() const { return stream_; }
  [[nodiscard]] double fraction_read() const { return stream_.fraction_read(); }

  /// For small formats, in which a cut file cannot be partly right.
  void require_complete() const;

 private:
  bool refill();

  ByteStream stream_;
  TextDecoder decoder_;
  std::string buffer_;
  std::size_t start_ = 0;
  Index line_number_ = 0;
  bool terminated_ = true;
};

}  // namespace mmsm
