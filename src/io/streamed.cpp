#include "io/streamed.h"

#include "core/limits.h"
#include "core/text.h"
#include "io/text/fields.h"

namespace mmsm {
namespace {

/// The word after `key` and an equals sign or a colon. After "timestep" a blank will do.
std::string_view labelled_value(std::string_view title, std::string_view key) {
  for (std::size_t at = 0; (at = title.find(key, at)) != std::string_view::npos; ++at) {
    if (at > 0 && std::string_view(" \t,;").find(title[at - 1]) == std::string_view::npos) continue;
    std::string_view rest = trimmed(title.substr(at + key.size()));
    const bool marked = rest.starts_with('=') || rest.starts_with(':');
    if (!marked && key != "timestep") continue;
    rest = trimmed(rest.substr(marked ? 1 : 0));
    if (rest.starts_with('"')) rest.remove_prefix(1);
    return rest.substr(0, rest.find_first_of(" \t,;\""));
  }
  return {};
}

class StreamedBatch final : public FrameBatch {
 public:
  StreamedBatch(StreamedTrajectory& source, std::unique_ptr<FrameDecoder> decoder)
      : source_(source), decoder_(std::move(decoder)) {}

  Index claim(Index bytes) override {
    Index count = 0;
    for (; bytes > 0; ++count) {
      if (count == std::ssize(claimed_)) claimed_.emplace_back();
      if (!source_.next_wanted(claimed_[count])) break;
      bytes -= 256 + std::ssize(claimed_[count].body);
    }
    return count;
  }

  const Frame& decode(Index which) override {
    const RawFrame& raw = claimed_[which];
    frame_.number = raw.number;
    frame_.step = raw.step;
    frame_.time = raw.time;
    frame_.box = raw.box;
    frame_.units = raw.units;
    decoder_->decode(raw, frame_);
    return frame_;
  }

  [[nodiscard]] Index number(Index which) const override { return claimed_[which].number; }
  [[nodiscard]] Index step(Index which) const override { return claimed_[which].step; }

 private:
  StreamedTrajectory& source_;
  std::unique_ptr<FrameDecoder> decoder_;
  std::vector<RawFrame> claimed_;
  Frame frame_;
};

}  // namespace

void FrameDecoder::share(const Particles& particles, Frame& frame) {
  if (!frame.particles || *frame.particles != particles) {
    frame.particles = std::make_shared<const Particles>(particles);
  }
}

void FrameDecoder::share_untyped(Index atoms, Frame& frame) {
  if (frame.particles && frame.particles->count() == atoms) return;
  Particles particles;
  particles.type_names = {{"1"}};
  particles.types.assign(atoms, 0);
  particles.bodies.assign(atoms, Particles::no_body);
  particles.typed = false;
  frame.particles = std::make_shared<const Particles>(std::move(particles));
}

std::unique_ptr<FrameBatch> StreamedTrajectory::new_batch() {
  return std::make_unique<StreamedBatch>(*this, new_decoder());
}

void StreamedTrajectory::report(const Context& context) const {
  if (begun_) {
    context.warn("the last frame ({}) is half-written, so it is dropped", seen_);
  } else if (ended_ && stream().cut()) {
    context.warn("its {} data is cut short after frame {}", stream().packing(), seen_ - 1);
  }
}

bool StreamedTrajectory::next_wanted(RawFrame& frame) {
  while (!ended_ && !options_.range.ended(seen_)) {
    const bool wanted = options_.range.holds(seen_);
    frame.step = 0;
    frame.time = missing;
    frame.body.clear();
    ended_ = !read(frame, wanted);
    if (ended_) break;
    begun_ = false;
    frame.number = seen_++;
    if (!wanted) continue;
    context_.require_memory(40.0 * static_cast<double>(frame.atoms), "one frame");
    frame.body.append(field_padding, '\0');
    return true;
  }
  if (begun_ && seen_ == 0) fail(Fault::bad_input, "the file is cut in its first frame");
  return false;
}

void StreamedTrajectory::check_atom_count(Index atoms) const {
  if (atoms < 0) fail(Fault::bad_input, "frame {} is damaged: it has {} atoms", seen_, atoms);
  if (atoms > limits::particles) {
    fail(Fault::limit, "frame {} has {} atoms, but the limit is {}", seen_, atoms,
         limits::particles);
  }
}

bool TextTrajectory::take_lines(RawFrame& frame, Index count, bool wanted) {
  check_atom_count(frame.atoms);
  frame.first_line = lines_.line_number() + 1;
  // In pieces, so that a false count cannot fill the memory unnoticed.
  while (count > 0) {
    const Index taken = lines_.take(std::min<Index>(count, 4096), wanted ? &frame.body : nullptr);
    if (taken == 0) break;
    count -= taken;
    context_.require_memory(2.0 * static_cast<double>(frame.body.size()), "one frame");
  }
  // Files written by hand often lack the last line end, and have one frame.
  if (count == 1 && seen_ == 0 && !stream().cut()) {
    if (const std::optional<std::string_view> line = lines_.next()) {
      frame.body.append(*line).append("\n");
      return true;
    }
  }
  return count == 0;
}

bool BinaryTrajectory::take_bytes(Index count, std::string& bytes) {
  // In pieces, so that nothing is allocated for a size that the file does not bear out.
  while (count > 0) {
    const Index piece = std::min(count, Index{1} << 20);
    const Index before = std::ssize(bytes);
    context_.require_memory(2.0 * static_cast<double>(before), "one frame");
    bytes.resize(before + piece);
    const Index got = stream_.read(std::span(bytes).subspan(before));
    begun_ = begun_ || got > 0;
    if (got < piece) return false;
    count -= piece;
  }
  return true;
}

void read_title(std::string_view title, RawFrame& frame) {
  const std::string text = lower_case(title);
  for (const char* key : {"i", "step", "timestep"})
    frame.step = parse_whole(labelled_value(text, key)).value_or(frame.step);
  // In lower case alone, as T is a temperature.
  frame.time = parse_real(labelled_value(title, "t")).value_or(frame.time);
  frame.time = parse_real(labelled_value(text, "time")).value_or(frame.time);
}

std::string unpacked_head(const std::string& path, Index count) {
  std::string bytes(count, '\0');
  bytes.resize(ByteStream(path).read(bytes));
  return bytes;
}

}  // namespace mmsm
