#include <cmath>

#include "core/text.h"
#include "io/oxdna/oxdna.h"
#include "io/rotation.h"
#include "io/streamed.h"

// A frame is the lines "t = STEP", "b = LX LY LZ" and "E = ...", and then a line per particle: its
// position, a1 and a3, and perhaps its velocities.

namespace mmsm {
namespace {

/// What follows "KEY =".
std::optional<std::string_view> oxdna_value(std::string_view line, char key) {
  line = trimmed(line);
  if (!line.starts_with(key) || !trimmed(line.substr(1)).starts_with('=')) return std::nullopt;
  return trimmed(line.substr(line.find('=') + 1));
}

class OxdnaDecoder final : public FrameDecoder {
 public:
  explicit OxdnaDecoder(bool oriented) : oriented_(oriented) {}

  void decode(const RawFrame& raw, Frame& frame) override {
    positions_.clear();
    orientations_.clear();
    std::string_view text = raw.body;
    for (Index row = 0; row < raw.atoms; ++row) add(pop_line(text), raw.first_line + row);
    frame.positions = positions_;
    frame.orientations = orientations_;
    frame.oriented = true;
    share_untyped(raw.atoms, frame);
  }

 private:
  void add(std::string_view line, Index number) {
    const std::vector<std::string_view> fields = words(line);
    std::array<Vector3, 3> vectors{};
    for (std::size_t k = 0; k < (oriented_ ? 9 : 3); ++k) {
      const std::optional<double> value = fields.size() < 9 ? std::nullopt : parse_real(fields[k]);
      if (!value) {
        fail(Fault::bad_input,
             "line {}: {} is not a particle's position, a1 and a3; does every frame have the same "
             "particles?",
             number, excerpt(line));
      }
      vectors[k / 3][k % 3] = *value;
    }
    const auto& [position, a1, a3] = vectors;
    positions_.insert(positions_.end(), position.begin(), position.end());
    if (!oriented_) return;
    if (!(std::abs(dot(a1, a1) - 1) + std::abs(dot(a3, a3) - 1) + std::abs(dot(a1, a3)) < 0.05))
      fail(Fault::bad_input, "line {}: a1 and a3 are not unit vectors at a right angle", number);
    const Quaternion turn = quaternion_of_axes(a1, a3);
    orientations_.insert(orientations_.end(), turn.begin(), turn.end());
  }

  bool oriented_;
  std::vector<double> positions_;
  std::vector<double> orientations_;
};

class OxdnaTrajectory final : public TextTrajectory {
 public:
  /// No frame states its number of particles, so those of the first are counted.
  OxdnaTrajectory(const Context& context, const std::string& path, const ReadOptions& options)
      : TextTrajectory(context, path, options) {
    LineReader lines(path);
    while (const std::optional<std::string_view> line = lines.next()) {
      if (count_ > 0 && oxdna_value(*line, 't')) break;
      const std::string_view content = trimmed(*line);
      if (!content.empty() && content != "\x1A" && content.find('=') == std::string_view::npos)
        check_atom_count(++count_);
    }
  }

 private:
  [[nodiscard]] std::unique_ptr<FrameDecoder> new_decoder() const override {
    return std::make_unique<OxdnaDecoder>(options_.orientations);
  }

  /// The first `count` numbers of the next line. Nothing if the file ends first.
  std::optional<Vector3> header(char key, std::size_t count) {
    std::optional<std::string_view> line = lines_.next();
    while (line && (trimmed(*line).empty() || trimmed(*line) == "\x1A")) line = lines_.next();
    begun_ = begun_ || line.has_value();
    if (!line || !lines_.terminated()) return std::nullopt;
    const std::optional<std::string_view> value = oxdna_value(*line, key);
    const std::vector<std::string_view> fields = words(value.value_or(""));
    Vector3 numbers{};
    for (std::size_t k = 0; k < count; ++k)
      numbers[k] = k < fields.size() ? parse_real(fields[k]).value_or(missing) : missing;
    if (value && std::abs(numbers[0]) + std::abs(numbers[1]) + std::abs(numbers[2]) < 1e18)
      return numbers;
    fail(Fault::bad_input, "line {}: {} stands where frame {} should have '{} = ' and its numbers",
         lines_.line_number(), excerpt(*line), seen_, key);
  }

  bool read(RawFrame& frame, bool wanted) override {
    const std::optional<Vector3> step = header('t', 1);
    const std::optional<Vector3> lengths = step ? header('b', 3) : std::nullopt;
    if (!step || !lengths || !header('E', 0)) return false;
    frame.step = std::llround(step->front());
    frame.box = box_from_cosines(*lengths, {});
    frame.atoms = count_;
    frame.units = {0.8518e-9, missing};
    return take_lines(frame, count_, wanted);
  }

  Index count_ = 0;
};

}  // namespace

bool is_oxdna(const std::string& path) {
  LineReader lines(path);
  std::optional<std::string_view> line = lines.next();
  while (line && trimmed(*line).empty()) line = lines.next();
  return line && oxdna_value(*line, 't') && oxdna_value(lines.next().value_or(""), 'b');
}

std::unique_ptr<Trajectory> open_oxdna(const Context& context, const std::string& path,
                                       const ReadOptions& options) {
  return std::make_unique<OxdnaTrajectory>(context, path, options);
}

}  // namespace mmsm
