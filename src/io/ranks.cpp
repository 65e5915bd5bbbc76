#include <map>

#include "io/pieces.h"
#include "io/readers.h"

namespace mmsm {
namespace {

std::unique_ptr<Trajectory> open_file(const Context& context, const Input& file,
                                      const ReadOptions& options) {
  return reader_of(file.required_kind())->open(context, file.source(), options);
}

class RankTrajectory final : public Trajectory {
 public:
  RankTrajectory(const Context& context, std::vector<Input> inputs, const ReadOptions& options)
      : files(std::move(inputs)) {
    for (const Input& file : files)
      ranks.push_back(located(file.path, [&] { return open_file(context, file, options); }));
  }

  std::unique_ptr<FrameBatch> new_batch() override;
  [[nodiscard]] double fraction_read() const override { return ranks.front()->fraction_read(); }
  [[nodiscard]] Index frames_seen() const override { return ranks[shortest]->frames_seen(); }

  void report(const Context& context) const override {
    for (std::size_t rank = 0; rank < ranks.size(); ++rank)
      ranks[rank]->report(context.within(files[rank].path));
    if (uneven) {
      context.warn(
          "{} ends after {} frames, before other ranks' files, so later frames are dropped",
          files[shortest].path, frames_seen());
    }
  }

  std::vector<Input> files;
  std::vector<std::unique_ptr<Trajectory>> ranks;
  bool ended = false;
  bool uneven = false;
  std::size_t shortest = 0;
};

class RankBatch final : public FrameBatch {
 public:
  explicit RankBatch(RankTrajectory& source) : source_(source) {
    for (const auto& rank : source.ranks) parts_.push_back(rank->new_batch());
  }

  /// One frame, as the ranks' shares of it differ in size.
  Index claim(Index /*bytes*/) override {
    if (source_.ended) return 0;
    std::size_t claimed = 0;
    for (std::size_t rank = 0; rank < parts_.size(); ++rank) {
      if (located(source_.files[rank].path, [&] { return parts_[rank]->claim(1); }) > 0) {
        ++claimed;
      } else {
        source_.shortest = rank;
      }
    }
    source_.ended = claimed < parts_.size();
    source_.uneven = source_.ended && claimed > 0;
    return source_.ended ? 0 : 1;
  }

  [[nodiscard]] Index number(Index which) const override { return parts_.front()->number(which); }
  [[nodiscard]] Index step(Index which) const override { return parts_.front()->step(which); }

  const Frame& decode(Index which) override {
    Particles all;
    types_.clear();
    positions_.clear();
    column_.clear();
    orientations_.clear();
    for (std::size_t rank = 0; rank < parts_.size(); ++rank) {
      located(source_.files[rank].path, [&] {
        const Frame& part = parts_[rank]->decode(which);
        if (rank == 0) frame_ = part;
        if (part.step != frame_.step) {
          fail(Fault::bad_input,
               "it is at step {} where the first rank's file is at {}; if they are separate runs, "
               "say so in a manifest's column run",
               part.step, frame_.step);
        }
        append(part, all);
      });
    }
    frame_.particles = std::make_shared<const Particles>(std::move(all));
    frame_.positions = positions_;
    frame_.column = column_;
    frame_.orientations = orientations_;
    return frame_;
  }

 private:
  void append(const Frame& part, Particles& all) {
    const Particles& particles = *part.particles;
    if (std::ssize(particles.ids) != particles.count())
      fail(Fault::bad_input, "its atoms have no ids");
    std::vector<Id> numbers;
    for (const std::vector<std::string>& names : particles.type_names) {
      const auto [entry, added] = types_.try_emplace(names, static_cast<Id>(types_.size()));
      if (added) all.type_names.push_back(names);
      numbers.push_back(entry->second);
    }
    for (const Id type : particles.types) all.types.push_back(numbers[type]);
    all.typed = particles.typed;
    all.bodies.insert(all.bodies.end(), particles.bodies.begin(), particles.bodies.end());
    all.ids.insert(all.ids.end(), particles.ids.begin(), particles.ids.end());
    positions_.insert(positions_.end(), part.positions.begin(), part.positions.end());
    column_.insert(column_.end(), part.column.begin(), part.column.end());
    orientations_.insert(orientations_.end(), part.orientations.begin(), part.orientations.end());
  }

  RankTrajectory& source_;
  std::vector<std::unique_ptr<FrameBatch>> parts_;
  std::map<std::vector<std::string>, Id> types_;
  std::vector<double> positions_;
  std::vector<double> column_;
  std::vector<double> orientations_;
  Frame frame_;
};

std::unique_ptr<FrameBatch> RankTrajectory::new_batch() {
  return std::make_unique<RankBatch>(*this);
}

}  // namespace

std::unique_ptr<Trajectory> open_ranks(const Context& context, const std::vector<Input>& files,
                                       const ReadOptions& options) {
  if (files.size() == 1) return open_file(context, files.front(), options);
  return std::make_unique<RankTrajectory>(context, files, options);
}

}  // namespace mmsm
