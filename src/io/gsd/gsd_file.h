#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/file.h"

namespace mmsm {

inline constexpr std::string_view gsd_magic = "\xDF\x65\xDF\x65\xDF\x65\xDF\x65";

/// An entry of a GSD file's index.
struct GsdChunk {
  std::uint64_t frame = 0;
  std::uint64_t rows = 0;
  Index location = 0;
  std::uint32_t columns = 0;
  std::uint16_t name = 0;
  std::uint8_t type = 0;

  [[nodiscard]] bool present() const { return location != 0; }
};

/// The container layer of GSD, versions 1 and 2: named arrays by frame.
class GsdFile {
 public:
  /// Refuses any schema but HOOMD's.
  explicit GsdFile(const std::string& path);

  /// The id of a chunk name, or -1.
  [[nodiscard]] Index name_id(std::string_view name) const;

  [[nodiscard]] const std::string& name_of(const GsdChunk& chunk) const {
    return names_[chunk.name];
  }

  /// The next index entry, or null at the end. The index is read in pieces, as it can be large.
  const GsdChunk* peek();
  void pop() { ++next_entry_; }
  /// Whether the file ends inside its index.
  [[nodiscard]] bool index_cut() const { return index_cut_; }

  /// Whether all of a chunk's data lies inside the file.
  [[nodiscard]] bool holds(const GsdChunk& chunk) const;
  [[nodiscard]] Index bytes_of(const GsdChunk& chunk) const;
  [[nodiscard]] Index size() const { return file_.size(); }

  /// These check the chunk's type and shape, and convert it. `bytes` is scratch space.
  void read_reals(const GsdChunk& chunk, Index rows, Index columns, std::vector<char>& bytes,
                  std::vector<double>& values) const;
  [[nodiscard]] std::vector<Index> read_integers(const GsdChunk& chunk, Index rows,
                                                 Index columns = 1) const;
  [[nodiscard]] std::vector<std::string> read_names(const GsdChunk& chunk) const;

  void read_bytes(const GsdChunk& chunk, std::vector<char>& bytes) const;

 private:
  void read_name_list(Index location, std::uint64_t slots, bool packed);
  void require_shape(const GsdChunk& chunk, Index rows, Index columns) const;

  InputFile file_;
  std::vector<std::string> names_;
  Index index_location_ = 0;
  std::uint64_t entries_left_ = 0;
  std::vector<GsdChunk> entries_;
  std::size_t next_entry_ = 0;
  bool index_cut_ = false;
};

}  // namespace mmsm
