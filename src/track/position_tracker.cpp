#include "track/position_tracker.h"

#include <condition_variable>
#include <exception>
#include <mutex>

#include "core/parallel.h"
#include "track/timeline.h"

namespace mmsm {
namespace {

Rules scaled(Rules rules, double scale) {
  for (Rule& rule : rules) {
    rule.cutoff *= scale;
    rule.break_cutoff *= scale;
  }
  return rules;
}

Descriptors descriptors_of(const SubunitIndex& index) {
  Descriptors descriptors{{}, index.type_names()};
  for (const Rule& rule : index.rules()) descriptors.counts.push_back(rule.name());
  return descriptors;
}

/// Runs `work`, and names the frame if it fails. The name is made only then.
template <class Work>
void in_frame(Index number, Work&& work) {
  try {
    work();
  } catch (const Error&) {
    located(fmt::format("frame {}", number), [] { throw; });
  }
}

/// Workers take turns to claim frames, and find their contacts side by side. The tracker needs them
/// in the order of their claims, so a worker that is early leaves its share for the late one to
/// add.
class Pipeline {
 public:
  Pipeline(Trajectory& trajectory, PositionTracker& tracker, bool flat, Index workers)
      : trajectory_(trajectory), tracker_(tracker), flat_(flat), most_waiting_(2 * workers + 2) {}

  void find(const Context& context, ContactFinder& finder, FrameBatch& batch, Index which,
            FrameContacts& result) const {
    in_frame(batch.number(which), [&] {
      Frame frame = batch.decode(which);
      frame.box.flat = frame.box.flat || flat_;
      finder.find(context, frame, result);
    });
  }

  void work(const Context& context) {
    const std::unique_ptr<FrameBatch> batch = trajectory_.new_batch();
    ContactFinder finder(tracker_.index());
    Share share;
    for (bool more = true; more;) {
      Index ticket = -1;
      share.count = 0;
      share.failure = nullptr;
      try {
        std::unique_lock claiming(claim_mutex_);
        ticket = tickets_++;
        if (!claim_failed_) {
          claim_failed_ = true;  // Stays so if the claim throws.
          share.count = batch->claim(batch_bytes);
          claim_failed_ = false;
        }
        const double fraction = trajectory_.fraction_read();
        claiming.unlock();
        if (share.count > std::ssize(share.frames)) share.frames.resize(share.count);
        for (Index i = 0; i < share.count; ++i) find(context, finder, *batch, i, share.frames[i]);
        context.progress("tracking", fraction);
      } catch (...) {
        share.failure = std::current_exception();
        share.count = 0;
      }
      more = share.count > 0;
      more = hand_over(context, ticket, share) && more;
    }
  }

  /// Throws the failure that came first in the file, if any.
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  /// Small enough for the cache, and large enough that taking turns costs nothing.
  static constexpr Index batch_bytes = Index{1} << 19;

  /// The contacts of one claim, in the first `count` of `frames`.
  struct Share {
    std::vector<FrameContacts> frames;
    Index count = 0;
    std::exception_ptr failure;
  };

  /// Returns false once anything has failed. `share` gets the storage of an earlier one.
  bool hand_over(const Context& context, Index ticket, Share& share) {
    std::unique_lock lock(turn_mutex_);
    turn_changed_.wait(lock, [&] { return ticket < turn_ + most_waiting_; });
    std::swap(share, waiting_[ticket % most_waiting_]);
    arrived_[ticket % most_waiting_] = 1;
    if (ticket != turn_) return !failure_;
    // The turn moves on only after the adding, so no other worker can start on it.
    for (Index slot = 0; arrived_[slot = turn_ % most_waiting_] != 0; ++turn_) {
      if (!failure_) {
        lock.unlock();
        const std::exception_ptr failure = add(context, waiting_[slot]);
        lock.lock();
        failure_ = failure;
      }
      arrived_[slot] = 0;
      turn_changed_.notify_all();
    }
    return !failure_;
  }

  std::exception_ptr add(const Context& context, const Share& share) {
    try {
      for (const FrameContacts& frame : std::span(share.frames).first(share.count))
        in_frame(frame.number, [&] { tracker_.add(frame); });
      if (!share.failure) context.require_memory(tracker_.recorder().bytes(), "the history");
    } catch (...) {
      return std::current_exception();
    }
    return share.failure;
  }

  Trajectory& trajectory_;
  PositionTracker& tracker_;
  bool flat_;
  Index most_waiting_;
  std::mutex claim_mutex_;
  Index tickets_ = 0;
  bool claim_failed_ = false;
  std::mutex turn_mutex_;
  std::condition_variable turn_changed_;
  Index turn_ = 0;
  /// By ticket, in a ring.
  std::vector<Share> waiting_ = std::vector<Share>(most_waiting_);
  std::vector<char> arrived_ = std::vector<char>(most_waiting_, 0);
  std::exception_ptr failure_;
};

}  // namespace

PositionTracker::PositionTracker(const Context& context, const Rules& rules, const Particles& first,
                                 const TrackOptions& options)
    : options_(options),
      index_(context, scaled(rules, options.cutoff_scale), first, options.composition),
      recorder_(index_.count(), descriptors_of(index_), index_.types()) {}

void PositionTracker::add(const FrameContacts& frame) {
  if (frame.step < 0) fail(Fault::bad_input, "the step {} is negative", frame.step);
  const std::vector<Bond>& bonds = memory_.advance(frame.contacts);
  recorder_.add_bonds({frame.number, frame.step}, bonds);
  recorder_.add_measures(frame.step, frame.volume, frame.time);
  matched_by_order_ = matched_by_order_ || frame.matched_by_order;
  any_bond_ = any_bond_ || !bonds.empty();
}

Run PositionTracker::finish(const Context& context, const std::string& name) const {
  if (matched_by_order_) {
    context.warn("rows shifted as other particles came or went, so subunits were matched by order");
  }
  if (!any_bond_ && recorder_.frames() > 1) {
    context.warn("no bond was found in any frame; check the types and cutoffs of the rules");
  }
  RunInfo info;
  info.name = name;
  info.clock = Clock::simulation_steps;
  for (const Rule& rule : index_.rules()) {
    info.rules += fmt::format("{}{} {} {}", info.rules.empty() ? "" : "; ", rule.first, rule.second,
                              rule.cutoff);
    if (rule.break_cutoff > rule.cutoff) info.rules += fmt::format(" {}", rule.break_cutoff);
  }
  return recorder_.finish(context, std::move(info), options_);
}

Run track_trajectory(const Context& context, Trajectory& trajectory, const std::string& name,
                     const Rules& rules, const TrackOptions& options) {
  // The first frame says who the subunits are, so it goes ahead alone.
  std::unique_ptr<FrameBatch> batch = trajectory.new_batch();
  if (batch->claim(1) == 0) refuse_empty_range(trajectory.frames_seen(), options.range);
  std::shared_ptr<const Particles> first;
  in_frame(batch->number(0), [&] { first = batch->decode(0).particles; });
  PositionTracker tracker(context, rules, *first, options);
  Pipeline pipeline(trajectory, tracker, options.flat, context.threads);
  {
    ContactFinder finder(tracker.index());
    FrameContacts contacts;
    pipeline.find(context, finder, *batch, 0, contacts);
    in_frame(contacts.number, [&] { tracker.add(contacts); });
    batch.reset();
  }
  parallel_for(context, "tracking", context.threads,
               [&](Index /*worker*/, const Context& inner) { pipeline.work(inner); });
  pipeline.rethrow();
  trajectory.report(context);
  return tracker.finish(context, name);
}

}  // namespace mmsm
