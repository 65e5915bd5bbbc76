#include "io/gsd/gsd_trajectory.h"

#include <algorithm>
#include <optional>

#include "core/limits.h"
#include "io/gsd/gsd_file.h"
#include "io/gsd/gsd_terms.h"
#include "io/text/byte_stream.h"

namespace mmsm {
namespace {

enum Part {
  time_step,
  dimensions,
  box,
  count,
  types,
  type_ids,
  bodies,
  positions,
  orientations,
  bond_count,
  bond_names,
  bond_types,
  bond_groups,
  part_count
};
constexpr std::array<std::string_view, part_count> part_names{"configuration/step",
                                                              "configuration/dimensions",
                                                              "configuration/box",
                                                              "particles/N",
                                                              "particles/types",
                                                              "particles/typeid",
                                                              "particles/body",
                                                              "particles/position",
                                                              "particles/orientation",
                                                              "bonds/N",
                                                              "bonds/types",
                                                              "bonds/typeid",
                                                              "bonds/group"};

struct FrameChunks {
  Index number = 0;
  std::array<GsdChunk, part_count> parts{};
};

class GsdTrajectory final : public Trajectory {
 public:
  GsdTrajectory(const Context& context, const std::string& path, const ReadOptions& options)
      : context_(context),
        file_(path),
        range_(options.range),
        with_bonds_(options.bonds),
        with_orientations_(options.orientations) {
    for (int part = 0; part < part_count; ++part) ids_[part] = file_.name_id(part_names[part]);
  }

  std::unique_ptr<FrameBatch> new_batch() override;

  [[nodiscard]] double fraction_read() const override {
    return static_cast<double>(furthest_) / static_cast<double>(file_.size());
  }
  [[nodiscard]] Index frames_seen() const override { return seen_; }
  void report(const Context& context) const override {
    if (cut_)
      context.warn("the file is cut in frame {}, so only the frames before it are used", seen_);
    if (with_orientations_ && first_.parts[orientations].present() && 2 * unturned_ > seen_) {
      context.warn(
          "most frames have new positions but the orientations of frame 0; if the particles turn, "
          "add "
          "particles/orientation to what the writer has as dynamic");
    }
  }

  std::optional<FrameChunks> next_wanted() {
    while (!cut_ && !range_.ended(seen_) && file_.peek() != nullptr) {
      const FrameChunks frame = gather();
      if (cut_) break;
      if (seen_++ == 0) first_ = frame;
      unturned_ += frame.parts[positions].present() && !frame.parts[orientations].present() ? 1 : 0;
      if (range_.holds(frame.number)) return frame;
    }
    if (cut_ && seen_ == 0) fail(Fault::bad_input, "the file is cut in its first frame");
    return std::nullopt;
  }

  [[nodiscard]] const Context& context() const { return context_; }
  [[nodiscard]] const GsdFile& file() const { return file_; }
  [[nodiscard]] bool wants_bonds() const { return with_bonds_; }
  [[nodiscard]] bool oriented() const { return ids_[orientations] >= 0; }
  [[nodiscard]] bool wants_orientations() const { return with_orientations_ && oriented(); }
  [[nodiscard]] const FrameChunks& first() const { return first_; }

 private:
  FrameChunks gather() {
    // A frame that repeats frame 0 stores nothing, but a longer jump than the file has bytes
    // cannot be real.
    const std::uint64_t next = file_.peek()->frame;
    if (next < static_cast<std::uint64_t>(seen_) ||
        next > static_cast<std::uint64_t>(file_.size())) {
      fail(Fault::bad_input, "its index is damaged: frame {} follows frame {}", next, seen_ - 1);
    }
    FrameChunks frame{seen_, {}};
    const GsdChunk* chunk = file_.peek();
    for (; chunk != nullptr && chunk->frame == static_cast<std::uint64_t>(seen_);
         file_.pop(), chunk = file_.peek()) {
      cut_ = cut_ || !file_.holds(*chunk);
      furthest_ = std::max(furthest_, chunk->location);
      for (int part = 0; part < part_count; ++part) {
        if (ids_[part] == chunk->name) frame.parts[part] = *chunk;
      }
    }
    cut_ = cut_ || (chunk == nullptr && file_.index_cut());
    return frame;
  }

  const Context& context_;
  GsdFile file_;
  FrameRange range_;
  bool with_bonds_;
  bool with_orientations_;
  /// The frames that have positions of their own, but no orientations.
  Index unturned_ = 0;
  std::array<Index, part_count> ids_{};
  FrameChunks first_;
  Index seen_ = 0;
  Index furthest_ = 0;
  bool cut_ = false;
};

class GsdBatch final : public FrameBatch {
 public:
  explicit GsdBatch(GsdTrajectory& source) : source_(source), file_(source.file()) {}

  Index claim(Index bytes) override {
    claimed_.clear();
    while (bytes > 0) {
      const std::optional<FrameChunks> frame = source_.next_wanted();
      if (!frame) break;
      claimed_.push_back(*frame);
      bytes -=
          256 + (frame->parts[positions].present() ? file_.bytes_of(frame->parts[positions]) : 0);
    }
    return std::ssize(claimed_);
  }

  [[nodiscard]] Index number(Index which) const override { return claimed_[which].number; }
  [[nodiscard]] Index step(Index which) const override {
    const GsdChunk& gsd_chunk = claimed_[which].parts[time_step];
    return scalar(gsd_chunk.present() ? gsd_chunk : source_.first().parts[time_step], 0);
  }

  const Frame& decode(Index which) override {
    const FrameChunks chunks = with_fallbacks(claimed_[which]);
    const auto changed = [&](Part part) {
      return !frame_.particles || chunks.parts[part].location != decoded_.parts[part].location;
    };
    const Index rows = particle_count(chunks);
    frame_.number = chunks.number;
    frame_.step = step(which);
    if (changed(box) || changed(dimensions)) decode_box(chunks);
    if (changed(types) || changed(type_ids) || changed(bodies) ||
        rows != std::ssize(frame_.particles->types)) {
      decode_particles(chunks, rows);
    }
    if (chunks.parts[positions].present()) {
      file_.read_reals(chunks.parts[positions], rows, 3, bytes_, positions_);
    } else {
      positions_.assign(3 * rows, 0.0);
    }
    frame_.positions = positions_;
    frame_.oriented = source_.oriented();
    if (source_.wants_orientations()) decode_orientations(chunks.parts[orientations], rows);
    frame_.bonds = nullptr;
    if (source_.wants_bonds() && scalar(chunks.parts[bond_count], 0) > 0) {
      const auto& parts = chunks.parts;
      frame_.bonds = std::make_shared<const Terms>(read_gsd_terms(
          file_, {parts[bond_count], parts[bond_names], parts[bond_types], parts[bond_groups]}, 2,
          rows));
    }
    decoded_ = chunks;
    return frame_;
  }

 private:
  /// The last scalar is remembered, as most frames point at frame 0's particle count.
  Index particle_count(const FrameChunks& chunks) {
    const GsdChunk& chunk = chunks.parts[count];
    if (chunk.location != count_location_) {
      count_ = scalar(chunk, 0);
      count_location_ = chunk.location;
      if (count_ < 0 || count_ > limits::particles) {
        fail(Fault::limit, "it has {} particles, but the limit is {}", count_, limits::particles);
      }
      const GsdChunk& stored = chunks.parts[positions];
      if (!stored.present() && count_ > file_.size()) {
        fail(Fault::bad_input, "it claims {} particles, but stores no positions", count_);
      }
      if (stored.present() && stored.frame == chunk.frame &&
          stored.rows != static_cast<std::uint64_t>(count_)) {
        fail(Fault::bad_input, "it claims {} particles, but stores {} positions", count_,
             stored.rows);
      }
      source_.context().require_memory(64.0 * static_cast<double>(count_), "one frame");
    }
    return count_;
  }

  [[nodiscard]] Index scalar(const GsdChunk& chunk, Index otherwise) const {
    return chunk.present() ? file_.read_integers(chunk, 1)[0] : otherwise;
  }

  /// A missing chunk is frame 0's, never the previous frame's.
  FrameChunks with_fallbacks(FrameChunks chunks) {
    const FrameChunks& first = source_.first();
    const bool own_count = chunks.parts[count].present();
    const bool same_count =
        !own_count || scalar(chunks.parts[count], 0) == scalar(first.parts[count], 0);
    const GsdChunk& bonds = chunks.parts[bond_count];
    const bool same_bond_count = !bonds.present() || !source_.wants_bonds() ||
                                 scalar(bonds, 0) == scalar(first.parts[bond_count], 0);
    for (int part = 0; part < part_count; ++part) {
      const bool fits = part >= bond_types ? same_bond_count
                                           : part < type_ids || part >= bond_count || same_count;
      if (!chunks.parts[part].present() && fits) chunks.parts[part] = first.parts[part];
    }
    return chunks;
  }

  void decode_orientations(const GsdChunk& chunk, Index rows) {
    if (chunk.present()) {
      file_.read_reals(chunk, rows, 4, bytes_, orientations_);
    } else {
      orientations_.assign(4 * rows, 0.0);
      for (Index row = 0; row < rows; ++row) orientations_[4 * row] = 1;
    }
    frame_.orientations = orientations_;
  }

  void decode_box(const FrameChunks& chunks) {
    std::vector<double> b{1, 1, 1, 0, 0, 0};
    if (chunks.parts[box].present()) file_.read_reals(chunks.parts[box], 6, 1, bytes_, b);
    const Index dimension_count = scalar(chunks.parts[dimensions], 3);
    if (dimension_count != 2 && dimension_count != 3) {
      fail(Fault::bad_input, "it has {} dimensions, but it must have 2 or 3", dimension_count);
    }
    frame_.box.edges = {{{b[0], 0, 0}, {b[3] * b[1], b[1], 0}, {b[4] * b[2], b[5] * b[2], b[2]}}};
    frame_.box.flat = dimension_count == 2 || b[2] == 0;
    frame_.box.states_dimensions = true;
    const auto& edges = frame_.box.edges;
    for (int k = 0; k < 3; ++k)
      frame_.box.origin[k] = -(edges[0][k] + edges[1][k] + edges[2][k]) / 2;
  }

  void decode_particles(const FrameChunks& chunks, Index rows) {
    Particles particles;
    particles.grouping = Particles::Grouping::bodies;
    std::vector<std::string> names{"A"};
    if (chunks.parts[types].present()) names = file_.read_names(chunks.parts[types]);
    for (std::string& name : names) particles.type_names.push_back({std::move(name)});

    const std::vector<Index> ids = chunks.parts[type_ids].present()
                                       ? file_.read_integers(chunks.parts[type_ids], rows)
                                       : std::vector<Index>(rows, 0);
    for (const Index id : ids) {
      if (id < 0 || id >= std::ssize(names)) {
        fail(Fault::bad_input, "particle {} has typeid {}, but there are only {} types",
             particles.types.size(), id, names.size());
      }
      particles.types.push_back(static_cast<Id>(id));
    }

    particles.bodies.assign(rows, Particles::no_body);
    if (chunks.parts[bodies].present()) {
      particles.bodies = file_.read_integers(chunks.parts[bodies], rows);
    }
    // HOOMD holds bodies unsigned, and some writers store its "no body" that way.
    std::replace(particles.bodies.begin(), particles.bodies.end(), Index{0xFFFFFFFF},
                 Particles::no_body);
    if (!frame_.particles || *frame_.particles != particles) {
      frame_.particles = std::make_shared<const Particles>(std::move(particles));
    }
  }

  GsdTrajectory& source_;
  const GsdFile& file_;
  std::vector<FrameChunks> claimed_;
  FrameChunks decoded_;
  Index count_location_ = 0;
  Index count_ = 0;
  Frame frame_;
  std::vector<char> bytes_;
  std::vector<double> positions_;
  std::vector<double> orientations_;
};

std::unique_ptr<FrameBatch> GsdTrajectory::new_batch() { return std::make_unique<GsdBatch>(*this); }

}  // namespace

bool is_gsd(const std::string& path) {
  if (InputFile(path).head(8) == gsd_magic) return true;
  std::string unpacked(8, '\0');
  ByteStream stream(path);
  stream.read(unpacked);
  if (unpacked != gsd_magic) return false;
  fail(Fault::bad_input,
       "it is a GSD file packed with {}; unpack it first, as GSD is read by index",
       stream.packing());
}

bool is_gsd_log(const std::string& path) {
  const GsdFile file(path);
  return file.name_id("particles/N") < 0 && file.name_id("particles/position") < 0;
}

bool is_gsd_without_frames(const std::string& path) {
  GsdFile file(path);
  return file.peek() == nullptr && !file.index_cut();
}

std::unique_ptr<Trajectory> open_gsd(const Context& context, const std::string& path,
                                     const ReadOptions& options) {
  if (is_gsd_without_frames(path))
    fail(Fault::bad_input, "it has no frames yet; its writer may not have flushed them");
  if (is_gsd_log(path))
    fail(Fault::bad_input, "it holds no particles, as a GSD file of logged values does");
  return std::make_unique<GsdTrajectory>(context, path, options);
}

}  // namespace mmsm
