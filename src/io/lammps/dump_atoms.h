#pragma once

#include <array>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "io/frame.h"

namespace mmsm {

/// One frame of a LAMMPS dump, with its header read and its atom lines still text.
struct DumpFrame {
  Index number = 0;
  Index step = 0;
  double time = missing;
  Index atoms = 0;
  Box box;

  /// What follows "ITEM: ATOMS".
  std::string columns;
  /// `atoms` lines, each with its end, and then the padding that fields.h needs.
  std::string lines;
  Index first_line = 0;
};

/// Parses the atom lines of a dump.
class DumpAtomParser {
 public:
  /// The result is valid until the next call.
  const Frame& parse(const DumpFrame& raw);

 private:
  enum class Role : char { x, y, z, id, molecule, name, ignored };

  void assign_roles(const std::string& columns);
  Index parse_lines(std::string_view lines, Index first_row);
  void read_types(const char* text, Index first_row, Index rows);
  Id type_of(std::string_view names);
  void unscale(const DumpFrame& raw);
  [[noreturn]] void refuse_lines(const char* at) const;
  [[noreturn]] void refuse(const char* at, Index row, std::string_view expected) const;

  std::string columns_;
  std::vector<std::string> column_names_;
  std::vector<Role> roles_;
  std::vector<Index> name_columns_;
  bool has_ids_ = false;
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
  Frame frame_;
};

}  // namespace mmsm
