#include "io/pieces.h"

#include <algorithm>

namespace mmsm {
namespace {

/// Frames that one batch has claimed of one piece.
struct PieceClaim {
  /// Kept open for as long as its frames may be decoded.
  std::shared_ptr<Trajectory> trajectory;
  std::unique_ptr<FrameBatch> batch;
  const RunPiece* piece = nullptr;
  /// Each wanted frame's place in the batch, and its number in the run.
  std::vector<std::pair<Index, Index>> frames;
};

class JoinedTrajectory final : public Trajectory {
 public:
  JoinedTrajectory(const Context& context, std::vector<RunPiece> pieces, const ReadOptions& options)
      : context_(context), pieces_(std::move(pieces)), range_(options.range), options_(options) {
    options_.range = {};
  }

  std::unique_ptr<FrameBatch> new_batch() override;
  [[nodiscard]] Index frames_seen() const override { return seen_; }
  [[nodiscard]] double fraction_read() const override {
    return (static_cast<double>(finished_) + (open_ ? open_->fraction_read() : 0)) /
           static_cast<double>(pieces_.size());
  }

  void report(const Context& context) const override {
    for (const auto& [message, path] : warnings_) context.warn("{}: {}", path, message);
  }

  void fill(PieceClaim& claim, Index bytes) {
    claim.frames.clear();
    while (claim.frames.empty() && finished_ < pieces_.size() && !range_.ended(seen_)) {
      const RunPiece& piece = pieces_[finished_];
      // Nothing past the range is read, as it may be damaged.
      located(piece.files.front().path, [&] { take(piece, claim, range_.last < 0 ? bytes : 1); });
    }
  }

 private:
  void take(const RunPiece& piece, PieceClaim& claim, Index bytes) {
    if (!open_) open_ = open_ranks(context_, piece.files, options_);
    if (claim.trajectory != open_) {
      claim.batch = open_->new_batch();
      claim.trajectory = open_;
      claim.piece = &piece;
    }
    const Index count = claim.batch->claim(bytes);
    for (Index which = 0; which < count; ++which) {
      if (claim.batch->number(which) < piece.repeated) continue;
      if (range_.holds(seen_)) claim.frames.emplace_back(which, seen_);
      ++seen_;
    }
    if (count > 0) return;
    // What holds for thousands of files is said once.
    Context noting;
    noting.on_message = [&](Level /*level*/, const std::string& message) {
      const auto same = [&](const auto& warning) { return warning.first == message; };
      if (message.find("frame") != std::string::npos ||
          std::none_of(warnings_.begin(), warnings_.end(), same)) {
        warnings_.emplace_back(message, piece.files.front().path);
      }
    };
    open_->report(noting);
    open_.reset();
    ++finished_;
  }

  const Context& context_;
  std::vector<RunPiece> pieces_;
  FrameRange range_;
  ReadOptions options_;
  std::size_t finished_ = 0;
  std::shared_ptr<Trajectory> open_;
  Index seen_ = 0;
  std::vector<std::pair<std::string, std::string>> warnings_;
};

class JoinedBatch final : public FrameBatch {
 public:
  explicit JoinedBatch(JoinedTrajectory& source) : source_(source) {}

  Index claim(Index bytes) override {
    source_.fill(claim_, bytes);
    return std::ssize(claim_.frames);
  }

  [[nodiscard]] Index number(Index which) const override { return claim_.frames[which].second; }
  [[nodiscard]] Index step(Index which) const override {
    Index shifted = 0;
    if (__builtin_add_overflow(claim_.batch->step(claim_.frames[which].first),
                               claim_.piece->step_shift, &shifted)) {
      fail(Fault::limit, "the steps of its pieces add up to over 2^63");
    }
    return shifted;
  }

  const Frame& decode(Index which) override {
    located(claim_.piece->files.front().path,
            [&] { frame_ = claim_.batch->decode(claim_.frames[which].first); });
    frame_.number = number(which);
    frame_.step = step(which);
    frame_.time += claim_.piece->time_shift;
    return frame_;
  }

 private:
  JoinedTrajectory& source_;
  PieceClaim claim_;
  Frame frame_;
};

std::unique_ptr<FrameBatch> JoinedTrajectory::new_batch() {
  return std::make_unique<JoinedBatch>(*this);
}

}  // namespace

std::unique_ptr<Trajectory> open_pieces(const Context& context, const std::vector<RunPiece>& pieces,
                                        const ReadOptions& options) {
  if (pieces.size() == 1) return open_ranks(context, pieces.front().files, options);
  return std::make_unique<JoinedTrajectory>(context, pieces, options);
}

}  // namespace mmsm
