#include "io/text/line_reader.h"

#include "core/error.h"
#include "core/limits.h"

namespace mmsm {
namespace {

/// A multiple of four, so that no UTF-16 or UTF-32 code unit is split between pieces.
constexpr std::size_t piece_bytes = std::size_t{1} << 16U;

/// Counts '\n' in blocks of fixed length, which compilers vectorise.
constexpr std::size_t block_bytes = 128;
Index line_ends_in_block(const char* block) {
  unsigned char count = 0;
  for (std::size_t i = 0; i < block_bytes; ++i) count += block[i] == '\n' ? 1 : 0;
  return count;
}

}  // namespace

bool LineReader::refill() {
  buffer_.erase(0, start_);
  start_ = 0;
  const std::size_t kept = buffer_.size();
  if (std::ssize(buffer_) > limits::line_bytes) {
    fail(Fault::limit, "line {} is longer than the limit of {} bytes", line_number_ + 1,
         limits::line_bytes);
  }
  buffer_.resize(kept + piece_bytes);
  const Index got = stream_.read(std::span(buffer_).subspan(kept));
  buffer_.resize(kept + got);
  decoder_.decode(buffer_, kept);
  return got > 0;
}

std::optional<std::string_view> LineReader::next() {
  std::size_t end = buffer_.find('\n', start_);
  while (end == std::string::npos && refill()) end = buffer_.find('\n');
  if (start_ == buffer_.size()) return std::nullopt;
  terminated_ = end != std::string::npos;
  if (!terminated_) end = buffer_.size();
  const std::string_view line(buffer_.data() + start_, end - start_);
  start_ = end + (terminated_ ? 1 : 0);
  ++line_number_;
  return line;
}

Index LineReader::take(Index count, std::string* text) {
  Index taken = 0;
  do {
    const Index before = taken;
    std::size_t end = start_;
    while (end + block_bytes <= buffer_.size()) {
      const Index found = line_ends_in_block(buffer_.data() + end);
      if (taken + found >= count) break;
      taken += found;
      end += block_bytes;
    }
    for (; end < buffer_.size() && taken < count; ++end) taken += buffer_[end] == '\n' ? 1 : 0;
    while (end > start_ && buffer_[end - 1] != '\n') --end;
    if (text != nullptr) text->append(buffer_, start_, end - start_);
    start_ = end;
    line_number_ += taken - before;
  } while (taken < count && refill());
  return taken;
}

void LineReader::require_complete() const {
  if (!stream_.cut()) return;
  fail(Fault::bad_input, "its {} data is cut short after line {}", stream_.packing(), line_number_);
}

}  // namespace mmsm
