#include "io/gsd/gsd_file.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {
namespace {

static_assert(std::endian::native == std::endian::little, "GSD data is read in place");

constexpr Index header_bytes = 256;
constexpr Index entry_bytes = 32;
constexpr Index name_slot_bytes = 64;

enum Type : std::uint8_t { u8 = 1, u16, u32, u64, i8, i16, i32, i64, f32, f64, character };
constexpr std::array<Index, 12> type_bytes{0, 1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 1};

template <class T>
T field(const char* at) {
  T value;
  std::memcpy(&value, at, sizeof value);
  return value;
}

template <class From, class To>
void convert(const std::vector<char>& bytes, std::vector<To>& values) {
  values.resize(bytes.size() / sizeof(From));
  const char* const from = bytes.data();
  To* const to = values.data();
  const std::size_t count = values.size();
  for (std::size_t i = 0; i < count; ++i) to[i] = +field<From>(from + i * sizeof(From));
}

std::string up_to_nul(const char* text, Index most) { return {text, strnlen(text, most)}; }

}  // namespace

GsdFile::GsdFile(const std::string& path) : file_(path) {
  const std::string header = file_.head(header_bytes);
  if (std::ssize(header) < header_bytes) fail(Fault::bad_input, "it is cut inside its GSD header");
  const auto version = field<std::uint32_t>(&header[44]);
  if (version >> 16U < 1 || version >> 16U > 2) {
    fail(Fault::bad_input, "it is a GSD file of version {}.{}, but only 1 and 2 can be read",
         version >> 16U, version & 0xFFFFU);
  }
  const std::string schema = up_to_nul(&header[112], 64);
  const auto schema_version = field<std::uint32_t>(&header[40]);
  if (schema != "hoomd" || schema_version >> 16U < 1 || schema_version >> 16U > 2) {
    fail(Fault::bad_input, "its GSD schema is {} {}.{}, but only 'hoomd' 1 and 2 can be read",
         excerpt(schema), schema_version >> 16U, schema_version & 0xFFFFU);
  }
  index_location_ = field<Index>(&header[8]);
  entries_left_ = field<std::uint64_t>(&header[16]);
  if (index_location_ < header_bytes || index_location_ > file_.size() - entry_bytes) {
    fail(Fault::bad_input, "it is cut or damaged: its index would be at byte {} of {}",
         index_location_, file_.size());
  }
  read_name_list(field<Index>(&header[24]), field<std::uint64_t>(&header[32]), version >> 16U == 2);
}

void GsdFile::read_name_list(Index location, std::uint64_t slots, bool packed) {
  if (location < header_bytes || location > file_.size() ||
      slots > static_cast<std::uint64_t>((file_.size() - location) / name_slot_bytes)) {
    fail(Fault::bad_input, "it is cut or damaged: its list of chunk names lies past its end");
  }
  std::vector<char> list(slots * name_slot_bytes);
  file_.read(location, list);
  for (Index at = 0; at < std::ssize(list) && list[at] != 0;) {
    names_.push_back(up_to_nul(&list[at], packed ? std::ssize(list) - at : name_slot_bytes));
    at += packed ? std::ssize(names_.back()) + 1 : name_slot_bytes;
  }
}

Index GsdFile::name_id(std::string_view name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  return found == names_.end() ? -1 : found - names_.begin();
}

const GsdChunk* GsdFile::peek() {
  if (next_entry_ == entries_.size() && entries_left_ > 0) {
    std::vector<char> bytes(std::min<std::uint64_t>(entries_left_, 1024) * entry_bytes);
    const Index got = file_.read(index_location_, bytes);
    index_location_ += got;
    index_cut_ = got < std::ssize(bytes);
    entries_left_ = index_cut_ ? 0 : entries_left_ - got / entry_bytes;
    entries_.clear();
    next_entry_ = 0;
    for (Index at = 0; at + entry_bytes <= got; at += entry_bytes) {
      const char* const entry = &bytes[at];
      const GsdChunk chunk{field<std::uint64_t>(entry),      field<std::uint64_t>(entry + 8),
                           field<Index>(entry + 16),         field<std::uint32_t>(entry + 24),
                           field<std::uint16_t>(entry + 28), field<std::uint8_t>(entry + 30)};
      if (!chunk.present()) {
        entries_left_ = 0;
        index_cut_ = false;
        break;
      }
      if (chunk.name >= names_.size() || chunk.type < u8 || chunk.type > character) {
        fail(Fault::bad_input, "its index is damaged: an entry has name {} and type {}", chunk.name,
             chunk.type);
      }
      entries_.push_back(chunk);
    }
  }
  return next_entry_ < entries_.size() ? &entries_[next_entry_] : nullptr;
}

bool GsdFile::holds(const GsdChunk& chunk) const {
  // In doubles, because damaged sizes can overflow any integer.
  const double bytes =
      static_cast<double>(chunk.rows) * chunk.columns * static_cast<double>(type_bytes[chunk.type]);
  return chunk.location >= header_bytes &&
         static_cast<double>(chunk.location) + bytes <= static_cast<double>(file_.size());
}

Index GsdFile::bytes_of(const GsdChunk& chunk) const {
  if (!holds(chunk)) fail(Fault::bad_input, "{} lies past the end of the file", names_[chunk.name]);
  return static_cast<Index>(chunk.rows * chunk.columns) * type_bytes[chunk.type];
}

void GsdFile::read_bytes(const GsdChunk& chunk, std::vector<char>& bytes) const {
  bytes.resize(bytes_of(chunk));
  if (file_.read(chunk.location, bytes) != std::ssize(bytes)) {
    fail(Fault::io, "the file shrank while it was read");
  }
}

void GsdFile::require_shape(const GsdChunk& chunk, Index rows, Index columns) const {
  if (chunk.rows != static_cast<std::uint64_t>(rows) || chunk.columns != columns) {
    fail(Fault::bad_input, "{} is {} x {}, but it must be {} x {}", names_[chunk.name], chunk.rows,
         chunk.columns, rows, columns);
  }
}

void GsdFile::read_reals(const GsdChunk& chunk, Index rows, Index columns, std::vector<char>& bytes,
                         std::vector<double>& values) const {
  require_shape(chunk, rows, columns);
  if (chunk.type != f32 && chunk.type != f64) {
    fail(Fault::bad_input, "{} has GSD type {}, but it must hold floats or doubles",
         names_[chunk.name], chunk.type);
  }
  read_bytes(chunk, bytes);
  if (chunk.type == f32) {
    convert<float>(bytes, values);
  } else {
    convert<double>(bytes, values);
  }
}

std::vector<Index> GsdFile::read_integers(const GsdChunk& chunk, Index rows, Index columns) const {
  using Converter = void (*)(const std::vector<char>&, std::vector<Index>&);
  constexpr std::array<Converter, 8> converters{
      convert<std::uint8_t>, convert<std::uint16_t>, convert<std::uint32_t>, convert<Index>,
      convert<std::int8_t>,  convert<std::int16_t>,  convert<std::int32_t>,  convert<Index>};
  require_shape(chunk, rows, columns);
  if (chunk.type > i64) {
    fail(Fault::bad_input, "{} has GSD type {}, but it must hold integers", names_[chunk.name],
         chunk.type);
  }
  std::vector<char> bytes;
  read_bytes(chunk, bytes);
  std::vector<Index> values;
  converters[chunk.type - u8](bytes, values);
  return values;
}

std::vector<std::string> GsdFile::read_names(const GsdChunk& chunk) const {
  if (type_bytes[chunk.type] != 1) {
    fail(Fault::bad_input, "{} has GSD type {}, but it must hold bytes", names_[chunk.name],
         chunk.type);
  }
  std::vector<char> bytes;
  read_bytes(chunk, bytes);
  std::vector<std::string> names;
  for (std::size_t at = 0; at < bytes.size(); at += chunk.columns) {
    names.push_back(up_to_nul(&bytes[at], chunk.columns));
  }
  return names;
}

}  // namespace mmsm
