#include "io/xyz/xyz.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "io/particle_list.h"
#include "io/streamed.h"

namespace mmsm {
namespace {

/// The value of `key` in an extended XYZ comment, without its quotes or brackets.
std::optional<std::string_view> xyz_value(std::string_view comment, std::string_view key) {
  for (std::size_t at = 0; (at = comment.find(key, at)) != std::string_view::npos; ++at) {
    const bool quoted =
        at > 0 && comment[at - 1] == '"' && comment.substr(at + key.size()).starts_with('"');
    if (at > 0 && !quoted && comment[at - 1] != ' ' && comment[at - 1] != '\t') continue;
    std::string_view rest = trimmed(comment.substr(at + key.size() + (quoted ? 1 : 0)));
    if (!rest.starts_with('=')) continue;
    rest = trimmed(rest.substr(1));
    if (rest.starts_with("[[")) return rest.substr(0, rest.find("]]"));
    const std::size_t opening = std::string_view("\"'{[").find(rest.empty() ? ' ' : rest[0]);
    if (opening == std::string_view::npos) return rest.substr(0, rest.find_first_of(" \t"));
    return rest.substr(1, rest.find("\"'}]"[opening], 1) - 1);
  }
  return std::nullopt;
}

/// Fortran may write its exponent after a D.
std::optional<double> xyz_real(std::string_view word) {
  if (const std::optional<double> value = parse_real(word)) return value;
  std::string text = lower_case(word);
  std::ranges::replace(text, 'd', 'e');
  return parse_real(text);
}

std::vector<double> xyz_numbers(std::string_view value, const char* key, std::size_t count) {
  std::string text(value);
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == ',' || c == '[' || c == ']'; }, ' ');
  std::vector<double> numbers;
  for (const std::string_view word : words(text)) {
    const bool truth = word == "t" || word == "true";
    const bool logical = truth || word == "f" || word == "false";
    numbers.push_back(logical ? static_cast<double>(truth) : xyz_real(word).value_or(missing));
  }
  if (numbers.size() != count ||
      std::any_of(numbers.begin(), numbers.end(), [](double x) { return std::isnan(x); })) {
    fail(Fault::bad_input, "its {} is {}, but it must be {} values", key, excerpt(value), count);
  }
  return numbers;
}

Box xyz_box(std::string_view comment) {
  const std::optional<std::string_view> lattice = xyz_value(comment, "lattice");
  if (!lattice) return no_box();
  const std::vector<double> v = xyz_numbers(*lattice, "Lattice", 9);
  Box box = box_from_edges({{{v[0], v[1], v[2]}, {v[3], v[4], v[5]}, {v[6], v[7], v[8]}}});
  if (const auto origin = xyz_value(comment, "origin"))
    std::copy_n(xyz_numbers(*origin, "Origin", 3).begin(), 3, box.origin.begin());
  if (const auto pbc = xyz_value(comment, "pbc"); pbc && box.given) {
    const std::vector<double> flags = xyz_numbers(*pbc, "pbc", 3);
    for (int k = 0; k < 3; ++k) box.periodic[k] = flags[k] != 0;
  }
  return box;
}

/// Where each property is in a line; -1 if it is absent.
struct XyzColumns {
  Index species = 0;
  Index position = 1;
  Index id = -1;
  Index molecule = -1;
  Index extra = -1;
  /// Plain files may have more.
  Index count = 4;
  bool exact = false;
  std::vector<std::string> names;
  /// Of w, x, y and z.
  std::array<Index, 4> orientation{-1, -1, -1, -1};
};

/// Of a property that begins at `columns.count`. The user names a component as q[1], from 1.
/// OVITO's `orientation` ends with w, and the others begin with it.
void find_orientation(std::string_view name, Index width, const std::vector<std::string>& given,
                      XyzColumns& columns) {
  const bool usual = given.empty() && width == 4 &&
                     (name == "orientation" || name == "quat" || name.starts_with("quaternion"));
  for (Index k = 0; k < 4; ++k) {
    if (usual) columns.orientation[k] = columns.count + (name == "orientation" ? (k + 3) % 4 : k);
    for (Index part = 0; part < std::min<Index>(width, 16) && !given.empty(); ++part) {
      if (given[k] == (width == 1 ? std::string(name) : fmt::format("{}[{}]", name, part + 1)))
        columns.orientation[k] = columns.count + part;
    }
  }
}

XyzColumns xyz_columns(std::string_view comment, const ReadOptions& options) {
  const std::optional<std::string_view> properties = xyz_value(comment, "properties");
  if (!properties) return {};
  XyzColumns columns{-1, -1, -1, -1, -1, 0, true, {}};
  const std::vector<std::string_view> parts = split(*properties, ':');
  for (std::size_t i = 0; i < parts.size(); i += 3) {
    const Index width = i + 2 < parts.size() ? parse_whole(parts[i + 2]).value_or(0) : 0;
    if (width < 1 || width > 100'000) {
      fail(Fault::bad_input, "its Properties {} are not NAME:KIND:COUNT in turn",
           excerpt(*properties));
    }
    const std::string_view name = parts[i];
    const bool names_type = name == "type" || name == "element" || name == "z";
    if (name == "species" || (names_type && columns.species < 0)) columns.species = columns.count;
    if (name == "pos" && width == 3) columns.position = columns.count;
    if (name == "id") columns.id = columns.count;
    if (name == "mol" || name == "molecule" || name == "molecule_identifier" || name == "mol-id")
      columns.molecule = columns.count;
    if (name == lower_case(options.column) && width == 1) columns.extra = columns.count;
    find_orientation(name, width, options.orientation_columns, columns);
    columns.names.emplace_back(name);
    columns.count += width;
  }
  if (columns.position < 0) {
    fail(Fault::bad_input, "its Properties {} lack pos:R:3", excerpt(*properties));
  }
  return columns;
}

class XyzDecoder final : public FrameDecoder {
 public:
  /// They must outlive it.
  explicit XyzDecoder(const ReadOptions& options) : options_(options) {}

  void decode(const RawFrame& raw, Frame& frame) override {
    frame.box = xyz_box(raw.header);
    columns_ = xyz_columns(raw.header, options_);
    frame.oriented = std::ranges::min(columns_.orientation) >= 0;
    if (!frame.oriented || !options_.orientations) columns_.orientation.fill(-1);
    orientations_.clear();
    list_.clear();
    positions_.clear();
    extra_.clear();
    ids_.clear();
    molecules_.clear();
    std::string_view text = raw.body;
    for (Index row = 0; row < raw.atoms; ++row) add(pop_line(text), raw.first_line + row);
    Particles particles = list_.particles();
    particles.typed = columns_.species >= 0;
    particles.ids = ids_;
    if (columns_.molecule >= 0) particles.bodies = molecules_;
    frame.positions = positions_;
    frame.column = extra_;
    frame.orientations = orientations_;
    frame.column_names = columns_.names;
    share(particles, frame);
  }

 private:
  void add(std::string_view line, Index line_number) {
    const std::vector<std::string_view> fields = words(line);
    const Index count = std::ssize(fields);
    if (count < columns_.count || (columns_.exact && count > columns_.count)) {
      fail(Fault::bad_input, "line {}: {} has {} values, but an atom has {}", line_number,
           excerpt(line), count, columns_.count);
    }
    const auto value = [&](auto parse, Index column, const char* what) {
      const auto parsed = parse(fields[column]);
      if (parsed) return *parsed;
      fail(Fault::bad_input, "line {}: {} is not {}", line_number, excerpt(fields[column]), what);
    };
    for (Index k = 0; k < 3; ++k)
      positions_.push_back(value(xyz_real, columns_.position + k, "a finite coordinate"));
    list_.add(columns_.species < 0 ? "1" : fields[columns_.species]);
    if (columns_.id >= 0) ids_.push_back(value(parse_whole, columns_.id, "an id"));
    if (columns_.molecule >= 0)
      molecules_.push_back(value(parse_whole, columns_.molecule, "an id"));
    if (columns_.extra >= 0) extra_.push_back(value(xyz_real, columns_.extra, "a finite number"));
    for (const Index column : columns_.orientation) {
      if (column >= 0) orientations_.push_back(value(xyz_real, column, "a finite number"));
    }
  }

  const ReadOptions& options_;
  XyzColumns columns_;
  ParticleList list_;
  std::vector<double> positions_;
  std::vector<double> extra_;
  std::vector<double> orientations_;
  std::vector<Index> ids_;
  std::vector<Index> molecules_;
};

std::optional<std::string_view> next_content(LineReader& lines) {
  while (const std::optional<std::string_view> line = lines.next()) {
    const std::string_view content = trimmed(*line);
    if (!content.empty() && content != "\x1A") return content;
  }
  return std::nullopt;
}

class XyzTrajectory final : public TextTrajectory {
 public:
  using TextTrajectory::TextTrajectory;

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<XyzDecoder>(options_);
  }

  bool read(RawFrame& frame, bool wanted) override {
    std::optional<std::string_view> line = next_content(lines_);
    begun_ = line.has_value();
    if (!line || !lines_.terminated()) return false;
    const std::optional<Index> atoms = parse_whole(*line);
    if (!atoms) {
      fail(Fault::bad_input,
           "line {}: {} stands where a number of atoms should; is that of frame {} right?",
           lines_.line_number(), excerpt(*line), std::max<Index>(0, seen_ - 1));
    }
    frame.atoms = *atoms;
    if (!(line = lines_.next()) || !lines_.terminated()) return false;
    read_title(*line, frame);
    frame.header = lower_case(*line);
    return take_lines(frame, frame.atoms, wanted);
  }
};

}  // namespace

bool is_xyz(const std::string& path) {
  LineReader lines(path);
  std::optional<std::string_view> line = next_content(lines);
  if (!line || !parse_whole(*line) || !(line = lines.next())) return false;
  if (xyz_value(lower_case(*line), "properties")) return true;
  if (!(line = lines.next())) return false;
  const std::vector<std::string_view> fields = words(*line);
  return fields.size() >= 4 && xyz_real(fields[1]) && xyz_real(fields[2]) && xyz_real(fields[3]);
}

std::unique_ptr<Trajectory> open_xyz(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  return std::make_unique<XyzTrajectory>(context, path, options);
}

}  // namespace mmsm
