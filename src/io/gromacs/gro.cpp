#include "io/gromacs/gro.h"

#include "core/text.h"
#include "io/particle_list.h"
#include "io/streamed.h"

namespace mmsm {
namespace {

/// After the residue's number and name and the atom's name and number, five columns each.
constexpr std::size_t gro_position_column = 20;

/// The coordinates are as wide as their decimal points are apart, and may touch.
std::optional<Vector3> gro_position(std::string_view line) {
  const std::size_t first = line.find('.', gro_position_column);
  const std::size_t second = first == std::string_view::npos ? first : line.find('.', first + 1);
  if (second == std::string_view::npos) return std::nullopt;
  const std::size_t width = second - first;
  if (line.size() < gro_position_column + 3 * width) return std::nullopt;
  Vector3 position{};
  for (std::size_t k = 0; k < 3; ++k) {
    const std::string_view field = line.substr(gro_position_column + k * width, width);
    const std::optional<double> value = parse_real(trimmed(field));
    if (!value || field[first - gro_position_column] != '.') return std::nullopt;
    position[k] = *value;
  }
  return position;
}

Box gro_box(std::string_view line, Index line_number) {
  constexpr std::array<std::array<int, 2>, 9> places{
      {{0, 0}, {1, 1}, {2, 2}, {0, 1}, {0, 2}, {1, 0}, {1, 2}, {2, 0}, {2, 1}}};
  std::vector<std::string_view> fields = words(line);
  // Lengths from 1,000 nm fill their ten columns.
  if (fields.size() != 3 && fields.size() != 9 && (line.size() == 30 || line.size() == 90)) {
    fields.clear();
    for (std::size_t at = 0; at < line.size(); at += 10)
      fields.push_back(trimmed(line.substr(at, 10)));
  }
  std::array<Vector3, 3> edges{};
  bool good = fields.size() == 3 || fields.size() == 9;
  for (std::size_t i = 0; good && i < fields.size(); ++i) {
    const std::optional<double> value = parse_real(fields[i]);
    good = value.has_value();
    edges[places[i][0]][places[i][1]] = value.value_or(0);
  }
  if (!good) {
    fail(Fault::bad_input,
         "line {}: {} is not the 3 or 9 numbers of a box; is the number of atoms right?",
         line_number, excerpt(line));
  }
  return box_from_edges(edges);
}

class GroDecoder final : public FrameDecoder {
 public:
  void decode(const RawFrame& raw, Frame& frame) override {
    list_.clear();
    positions_.clear();
    std::string_view text = raw.body;
    for (Index row = 0; row < raw.atoms; ++row) {
      const std::string_view line = pop_line(text);
      const std::optional<Vector3> position = gro_position(line);
      if (!position) {
        fail(Fault::bad_input,
             "line {}: {} is not an atom in GRO's fixed columns, with x, y and z from column 21",
             raw.first_line + row, excerpt(line));
      }
      positions_.insert(positions_.end(), position->begin(), position->end());
      list_.add(trimmed(line.substr(10, 5)),
                {"", trimmed(line.substr(0, 5)), trimmed(line.substr(5, 5))});
    }
    frame.box = gro_box(pop_line(text), raw.first_line + raw.atoms);
    frame.positions = positions_;
    share(list_.particles(), frame);
  }

 private:
  ParticleList list_;
  std::vector<double> positions_;
};

class GroTrajectory final : public TextTrajectory {
 public:
  using TextTrajectory::TextTrajectory;

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<GroDecoder>();
  }

  bool read(RawFrame& frame, bool wanted) override {
    frame.units = gromacs_units;
    // A title may be empty or a number, and empty lines may come before it.
    for (Index taken = 0; const std::optional<std::string_view> line = lines_.next(); ++taken) {
      const std::string_view content = trimmed(*line);
      if (content.empty() || content == "\x1A") continue;
      const bool titled = std::exchange(begun_, true);
      if (!lines_.terminated()) break;
      if (const std::optional<Index> atoms = parse_whole(content); atoms && taken > 0) {
        frame.atoms = *atoms;
        check_atom_count(frame.atoms);
        return take_lines(frame, frame.atoms + 1, wanted);
      }
      if (titled) {
        fail(Fault::bad_input, "line {}: {} stands where frame {}'s number of atoms should",
             lines_.line_number(), excerpt(content), seen_);
      }
      read_title(content, frame);
    }
    return false;
  }
};

}  // namespace

bool is_gro(const std::string& path) {
  LineReader lines(path);
  std::optional<std::string_view> line = lines.next();
  for (int tries = 0; tries < 3 && (line = lines.next()); ++tries) {
    if (!parse_whole(trimmed(*line))) continue;
    line = lines.next();
    return line && gro_position(*line);
  }
  return false;
}

std::unique_ptr<Trajectory> open_gro(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  return std::make_unique<GroTrajectory>(context, path, options);
}

}  // namespace mmsm
