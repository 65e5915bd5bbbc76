#include "io/lammps/dump_trajectory.h"

#include <algorithm>

#include "core/text.h"
#include "io/lammps/dump_atoms.h"

namespace mmsm {
namespace {

using BoxRows = std::array<std::array<double, 4>, 3>;

bool has_word(const std::vector<std::string_view>& flags, std::string_view word) {
  return std::find(flags.begin(), flags.end(), word) != flags.end();
}

/// With tilts, LAMMPS writes the box that bounds the cell, not the cell.
void cell_from_bounds(const BoxRows& rows, RawFrame& frame) {
  const double xy = rows[0][2];
  const double xz = rows[1][2];
  const double yz = rows[2][2];
  frame.box.origin = {rows[0][0] - std::min({0.0, xy, xz, xy + xz}), rows[1][0] - std::min(0.0, yz),
                      rows[2][0]};
  const Vector3 top{rows[0][1] - std::max({0.0, xy, xz, xy + xz}), rows[1][1] - std::max(0.0, yz),
                    rows[2][1]};
  frame.box.edges = {{{top[0] - frame.box.origin[0], 0, 0},
                      {xy, top[1] - frame.box.origin[1], 0},
                      {xz, yz, top[2] - frame.box.origin[2]}}};
}

/// Of a style of the command `units`. Those of "lj" are not known.
FileUnits units_of_style(std::string_view style) {
  constexpr std::array<std::pair<std::string_view, FileUnits>, 7> styles{
      {{"real", {1e-10, 1e-15}},
       {"metal", {1e-10, 1e-12}},
       {"si", {1, 1}},
       {"cgs", {1e-2, 1}},
       {"electron", {5.29177210903e-11, 1e-15}},
       {"micro", {1e-6, 1e-6}},
       {"nano", {1e-9, 1e-9}}}};
  for (const auto& [name, units] : styles) {
    if (name == style) return units;
  }
  return {};
}

class DumpTrajectory final : public TextTrajectory {
 public:
  using TextTrajectory::TextTrajectory;

  void report(const Context& context) const override {
    TextTrajectory::report(context);
    if (without_ids_) {
      context.warn("the atoms have no id column, so their row order is taken as their identity");
    }
  }

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<DumpAtomParser>(options_);
  }

  bool read(RawFrame& frame, bool wanted) override {
    return read_header(frame) && read_atoms(frame, wanted);
  }

  /// The next line with content. A header line without an end may be cut, so it counts as absent.
  bool next_line(std::string_view& content) {
    while (const std::optional<std::string_view> line = lines_.next()) {
      content = trimmed(*line);
      if (content.empty() || content.starts_with('#') || content == "\x1A") continue;
      begun_ = true;
      return lines_.terminated();
    }
    return false;
  }

  template <class T>
  bool read_value(std::optional<T> (*parse)(std::string_view), std::string_view what, T& value) {
    std::string_view line;
    if (!next_line(line)) return false;
    const std::optional<T> parsed = parse(line);
    if (!parsed) {
      fail(Fault::bad_input, "line {}: {} is not a {}", lines_.line_number(), excerpt(line), what);
    }
    value = *parsed;
    return true;
  }

  bool read_header(RawFrame& frame) {
    frame.atoms = -1;
    bool has_box = false;
    for (std::string_view line; next_line(line);) {
      const std::string item = lower_case(line);
      const std::vector<std::string_view> flags = words(item);
      if (flags.size() < 2 || flags[0] != "item:") {
        fail(Fault::bad_input,
             "line {}: {} stands where an ITEM should; is NUMBER OF ATOMS right in frame {}?",
             lines_.line_number(), excerpt(line), std::max<Index>(0, seen_ - 1));
      }
      if (flags[1] == "atoms") {
        if (frame.atoms < 0 || !has_box) {
          fail(Fault::bad_input, "line {}: frame {} has no {} before its atoms",
               lines_.line_number(), seen_, has_box ? "valid NUMBER OF ATOMS" : "BOX BOUNDS");
        }
        frame.units = units_;
        frame.header = item.substr(item.find("atoms") + 5);
        without_ids_ = without_ids_ || !has_word(flags, "id");
        return true;
      }
      has_box = has_box || flags[1] == "box";
      if (!read_item(flags, frame)) break;
    }
    return false;
  }

  bool read_item(const std::vector<std::string_view>& flags, RawFrame& frame) {
    if (flags[1] == "timestep") return read_value(parse_whole, "time step", frame.step);
    if (flags[1] == "time") return read_value(parse_real, "time", frame.time);
    if (std::string_view style; flags[1] == "units") {
      const bool whole = next_line(style);
      units_ = units_of_style(lower_case(style));
      return whole;
    }
    if (flags[1] == "box") return read_box(flags, frame);
    if (flags[1] == "number" && flags.back() == "atoms") {
      return read_value(parse_whole, "number of atoms", frame.atoms);
    }
    fail(Fault::bad_input, "line {}: this ITEM ({}) is not part of a dump of atoms",
         lines_.line_number(), excerpt(flags.back()));
  }

  bool read_box(const std::vector<std::string_view>& flags, RawFrame& frame) {
    const bool general = has_word(flags, "abc");
    const std::size_t width = general ? 4 : has_word(flags, "xy") ? 3 : 2;
    frame.box.periodic = {true, true, true};
    frame.box.triclinic = width > 2;
    std::size_t axis = 0;
    for (const std::string_view flag : flags) {
      if (axis < 3 && flag.find_first_not_of("pfsm") == std::string_view::npos) {
        frame.box.periodic[axis++] = flag[0] == 'p';
      }
    }
    BoxRows rows{};
    for (auto& row : rows) {
      std::string_view line;
      if (!next_line(line)) return false;
      const std::vector<std::string_view> fields = words(line);
      for (std::size_t i = 0; i < width; ++i) {
        const auto value = fields.size() == width ? parse_real(fields[i]) : std::nullopt;
        if (!value) {
          fail(Fault::bad_input, "line {}: {} is not the {} finite numbers of a box row",
               lines_.line_number(), excerpt(line), width);
        }
        row[i] = *value;
      }
    }
    if (general) {
      for (int i = 0; i < 3; ++i) frame.box.edges[i] = {rows[i][0], rows[i][1], rows[i][2]};
      frame.box.origin = {rows[0][3], rows[1][3], rows[2][3]};
    } else {
      cell_from_bounds(rows, frame);
    }
    return true;
  }

  bool read_atoms(RawFrame& frame, bool wanted) {
    if (take_lines(frame, frame.atoms, wanted)) return true;
    if (frame.body.find("ITEM:") != std::string::npos) {
      fail(Fault::bad_input, "frame {} has fewer than the {} atoms that it announces", seen_,
           frame.atoms);
    }
    return false;
  }

  bool without_ids_ = false;
  /// Only the first frame states them.
  FileUnits units_;
};

}  // namespace

bool is_dump(const std::string& path) {
  LineReader lines(path);
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string_view content = trimmed(*line);
    if (!content.empty() && !content.starts_with('#'))
      return lower_case(content.substr(0, 5)) == "item:";
  }
  return false;
}

std::unique_ptr<Trajectory> open_dump(const Context& context, const std::string& path,
                                      const ReadOptions& options) {
  return std::make_unique<DumpTrajectory>(context, path, options);
}

}  // namespace mmsm
