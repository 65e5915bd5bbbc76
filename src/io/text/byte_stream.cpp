#include "io/text/byte_stream.h"

#include <zlib.h>
#include <zstd.h>

#include <new>

#include "core/error.h"
#include "core/limits.h"

namespace mmsm {

ByteStream::ByteStream(const std::string& path) : file_(path) {
  const std::string head = file_.head(4);
  // Parallel zstd starts with a skippable frame.
  const bool zstd = head == "\x28\xB5\x2F\xFD" || head == "\x50\x2A\x4D\x18";
  if (!zstd && !head.starts_with("\x1F\x8B")) return;
  packed_.resize(std::size_t{1} << 16U);
  if (zstd) {
    zstd_ = ZSTD_createDCtx();
    if (zstd_ == nullptr) throw std::bad_alloc();
    return;
  }
  auto stream = std::make_unique<z_stream>();
  if (inflateInit2(stream.get(), MAX_WBITS + 16) != Z_OK) throw std::bad_alloc();
  gzip_ = std::move(stream);
}

ByteStream::~ByteStream() {
  if (gzip_) inflateEnd(gzip_.get());
  ZSTD_freeDCtx(zstd_);
}

Index ByteStream::read(std::span<char> buffer) {
  if (packed_.empty()) {
    const Index got = file_.read(offset_, buffer);
    offset_ += got;
    return got;
  }
  const Index got = gzip_ ? unpack_gzip(buffer) : unpack_zstd(buffer);
  unpacked_ += got;
  if (unpacked_ > limits::unpacked_bytes + limits::packing_ratio * offset_) {
    fail(Fault::limit,
         "it unpacks to over {} times its own size; if that is right, unpack it first",
         limits::packing_ratio);
  }
  return got;
}

Index ByteStream::unpack_zstd(std::span<char> buffer) {
  ZSTD_outBuffer out{buffer.data(), buffer.size(), 0};
  while (out.pos < out.size) {
    if (pending_.empty()) {
      pending_ = std::span(packed_).first(file_.read(offset_, packed_));
      offset_ += std::ssize(pending_);
    }
    if (pending_.empty() && !inside_member_) break;
    ZSTD_inBuffer in{pending_.data(), pending_.size(), 0};
    const std::size_t before = out.pos;
    const std::size_t outcome = ZSTD_decompressStream(zstd_, &out, &in);
    if (ZSTD_isError(outcome) != 0) {
      fail(Fault::bad_input, "its zstd data cannot be unpacked after byte {} ({})",
           offset_ - std::ssize(pending_), ZSTD_getErrorName(outcome));
    }
    inside_member_ = outcome != 0;
    if (pending_.empty() && out.pos == before) {
      cut_ = inside_member_;
      break;
    }
    pending_ = pending_.subspan(in.pos);
  }
  return static_cast<Index>(out.pos);
}

Index ByteStream::unpack_gzip(std::span<char> buffer) {
  z_stream& stream = *gzip_;
  stream.next_out = reinterpret_cast<Bytef*>(buffer.data());
  stream.avail_out = static_cast<uInt>(buffer.size());
  while (stream.avail_out > 0) {
    if (stream.avail_in == 0) {
      stream.next_in = reinterpret_cast<Bytef*>(packed_.data());
      stream.avail_in = static_cast<uInt>(file_.read(offset_, packed_));
      offset_ += stream.avail_in;
    }
    if (!inside_member_) {
      if (stream.avail_in == 0) break;
      if (*stream.next_in == 0) {  // Archivers pad with zeros.
        ++stream.next_in;
        --stream.avail_in;
        continue;
      }
    }
    const int outcome = inflate(&stream, Z_NO_FLUSH);
    inside_member_ = outcome != Z_STREAM_END;
    if (outcome == Z_STREAM_END) {
      inflateReset(&stream);  // An appended run is a further member.
    } else if (outcome == Z_BUF_ERROR) {
      cut_ = true;
      break;
    } else if (outcome == Z_MEM_ERROR) {
      throw std::bad_alloc();
    } else if (outcome != Z_OK) {
      fail(Fault::bad_input, "its gzip data is damaged near byte {} ({})",
           offset_ - stream.avail_in, stream.msg != nullptr ? stream.msg : "no reason given");
    }
  }
  return std::ssize(buffer) - stream.avail_out;
}

double ByteStream::fraction_read() const {
  return file_.size() == 0 ? 1 : static_cast<double>(offset_) / static_cast<double>(file_.size());
}

}  // namespace mmsm
