#pragma once

#include <array>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "core/text.h"
#include "io/streamed.h"

namespace mmsm {

/// Parses the atom lines of a dump. A frame's `header` is what follows "ITEM: ATOMS".
class DumpAtomParser final : public FrameDecoder {
 public:
  explicit DumpAtomParser(const ReadOptions& options);

  void decode(const RawFrame& raw, Frame& frame) override;

 private:
  enum class Role : char {
    x,
    y,
    z,
    id,
    molecule,
    name,
    extra,
    quatw,
    quati,
    quatj,
    quatk,
    ignored
  };
  static bool is_quaternion(Role role) { return role >= Role::quatw && role <= Role::quatk; }

  void assign_roles(const std::string& columns);
  Index parse_lines(std::string_view lines, Index first_row);
  void read_types(const char* text, Index first_row, Index rows);
  Id type_of(std::string_view names);
  void unscale(const RawFrame& raw);
  [[noreturn]] void refuse_lines(const char* at) const;
  [[noreturn]] void refuse(const char* at, Index row, std::string_view expected) const;

  std::string extra_name_;
  std::vector<std::string> orientation_names_{"quatw", "quati", "quatj", "quatk"};
  bool wants_orientations_;
  bool oriented_ = false;
  std::string columns_;
  std::vector<std::string> column_names_;
  std::vector<Role> roles_;
  std::vector<Index> name_columns_;
  bool has_ids_ = false;
  bool has_extra_ = false;
  bool has_positions_ = false;
  bool has_z_ = false;
  std::array<bool, 3> scaled_{};
  Index first_line_ = 0;

  /// As find_field_ends() gives them.
  std::vector<Id> bounds_;
  std::string joined_names_;
  std::unordered_map<std::string, Id> type_ids_;
  /// The types whose name is one character, which is nearly all of them.
  std::array<Id, 256> short_types_{};
  Particles particles_;
  std::vector<double> positions_;
  std::vector<double> extra_;
  std::vector<double> orientations_;
};

}  // namespace mmsm
