#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/file.h"

struct z_stream_s;

namespace mmsm {

/// The bytes of a file from start to end, unpacked if it is gzipped.
class ByteStream {
 public:
  explicit ByteStream(const std::string& path);
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  ~ByteStream();

  /// Fills `buffer`, or less of it at the end. Returns the bytes read.
  Index read(std::span<char> buffer);

  /// Whether a gzip stream stopped before its trailer. Known once read() has reached the end.
  [[nodiscard]] bool cut() const { return cut_; }
  [[nodiscard]] double fraction_read() const;

 private:
  Index unpack(std::span<char> buffer);

  InputFile file_;
  Index offset_ = 0;
  Index unpacked_ = 0;
  std::unique_ptr<z_stream_s> gzip_;
  std::vector<char> packed_;
  bool inside_member_ = false;
  bool cut_ = false;
};

}  // namespace mmsm
