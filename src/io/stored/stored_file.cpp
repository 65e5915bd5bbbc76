#include "io/stored/stored_file.h"

#include <zlib.h>

#include "io/file.h"

namespace mmsm {
namespace {

constexpr Index envelope_bytes = 20;
constexpr Index checksum_bytes = 4;

void append_fixed(std::string& bytes, std::uint64_t value, Index width) {
  for (Index i = 0; i < width; ++i, value >>= 8U) bytes += static_cast<char>(value);
}

std::uint64_t read_fixed(std::string_view bytes) {
  std::uint64_t value = 0;
  for (auto byte = bytes.rbegin(); byte != bytes.rend(); ++byte) {
    value = (value << 8U) | static_cast<unsigned char>(*byte);
  }
  return value;
}

std::uint64_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

const char* noun(std::string_view magic) {
  return magic == model_magic ? "model" : magic == history_magic ? "history" : "set of replicates";
}

}  // namespace

std::string sealed(std::string_view magic, const Encoder& content) {
  std::string bytes(magic);
  append_fixed(bytes, format_version, 4);
  append_fixed(bytes, content.bytes().size(), 8);
  bytes += content.bytes();
  append_fixed(bytes, checksum(bytes), checksum_bytes);
  return bytes;
}

void write_stored(const std::string& path, std::string_view magic, const Encoder& content) {
  write_atomically(path, sealed(magic, content));
}

void read_stored(const Context& context, const std::string& path, std::string_view magic,
                 const std::function<void(Decoder&)>& decode) {
  const InputFile file(path);
  if (const std::string found = file.head(8); found != magic) {
    if (found == model_magic || found == history_magic) {
      fail(Fault::bad_input, "it is a stored {}, but a {} is needed", noun(found), noun(magic));
    }
    fail(Fault::bad_input, "it is not a stored {}, or its first bytes are damaged", noun(magic));
  }
  context.require_memory(4.0 * static_cast<double>(file.size()), "loading it");
  const std::string storage = file.head(file.size());
  const std::string_view bytes = storage;
  const Index length = std::ssize(bytes) - envelope_bytes - checksum_bytes;
  if (length < 0) fail(Fault::bad_input, "it is cut short inside its header");

  const bool intact = read_fixed(bytes.substr(envelope_bytes + length)) ==
                      checksum(bytes.substr(0, envelope_bytes + length));
  const std::uint64_t version = read_fixed(bytes.substr(8, 4));
  if (version > format_version) {
    fail(Fault::too_new, "it has format version {}, but this release reads up to {}; {}", version,
         format_version,
         intact ? "open it with a newer libmultimsm" : "it is from a newer release, or damaged");
  }
  if (const std::uint64_t stated = read_fixed(bytes.substr(12, 8));
      stated != static_cast<std::uint64_t>(length)) {
    fail(Fault::bad_input, "it is cut short or damaged: it holds {} of {} bytes", length, stated);
  }
  if (!intact || version == 0) fail(Fault::bad_input, "it is damaged: its checksum does not match");

  Decoder decoder(bytes.substr(envelope_bytes, length), static_cast<Index>(version));
  decode(decoder);
  if (!decoder.done()) Decoder::refuse("bytes are left over");
}

}  // namespace mmsm
