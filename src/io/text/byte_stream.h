#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "io/file.h"

struct z_stream_s;
struct ZSTD_DCtx_s;

namespace mmsm {

/// The bytes of a file from start to end, unpacked if it is gzip or zstd.
class ByteStream {
 public:
  explicit ByteStream(const std::string& path);
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  ~ByteStream();

  /// Fills `buffer`, or less of it at the end. Returns the bytes read.
  Index read(std::span<char> buffer);

  /// "gzip", "zstd" or "".
  [[nodiscard]] const char* packing() const {
    return gzip_ ? "gzip" : zstd_ != nullptr ? "zstd" : "";
  }
  /// Whether packed data stopped before its trailer. Known once read() has reached the end.
  [[nodiscard]] bool cut() const { return cut_; }
  [[nodiscard]] double fraction_read() const;

 private:
  Index unpack_gzip(std::span<char> buffer);
  Index unpack_zstd(std::span<char> buffer);

  InputFile file_;
  Index offset_ = 0;
  Index unpacked_ = 0;
  std::unique_ptr<z_stream_s> gzip_;
  ZSTD_DCtx_s* zstd_ = nullptr;
  std::vector<char> packed_;
  /// What zstd has yet to take of `packed_`.
  std::span<const char> pending_;
  bool inside_member_ = false;
  bool cut_ = false;
};

}  // namespace mmsm
