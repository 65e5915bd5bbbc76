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

/// Workers take turns to claim frames, find their contacts side by side, and then hand them to
/// the tracker in the order of their claims.
class Pipeline {
 public:
  Pipeline(Trajectory& trajectory, PositionTracker& tracker, bool flat)
      : trajectory_(trajectory), tracker_(tracker), flat_(flat) {}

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
    std::vector<FrameContacts> results;
    for (Index count = 1; count > 0;) {
      Index ticket = -1;
      double fraction = 0;
      std::exception_ptr failure;
      try {
        std::unique_lock claiming(claim_mutex_);
        ticket = tickets_++;
        count = 0;
        if (!claim_failed_) {
          claim_failed_ = true;  // Stays so if the claim throws.
          count = batch->claim(batch_bytes);
          claim_failed_ = false;
        }
        fraction = trajectory_.fraction_read();
        claiming.unlock();
        if (count > std::ssize(results)) results.resize(count);
        for (Index i = 0; i < count; ++i) find(context, finder, *batch, i, results[i]);
        context.progress("tracking", fraction);
      } catch (...) {
        failure = std::current_exception();
        count = 0;
      }
      if (!hand_over(context, ticket, std::span(results).first(count), failure)) return;
    }
  }

  /// Throws the failure that came first in the file, if any.
  void rethrow() const {
    if (failure_) std::rethrow_exception(failure_);
  }

 private:
  /// Small enough for the cache, and large enough that taking turns costs nothing.
  static constexpr Index batch_bytes = Index{1} << 19;

  bool hand_over(const Context& context, Index ticket, std::span<const FrameContacts> frames,
                 const std::exception_ptr& failure) {
    std::unique_lock lock(turn_mutex_);
    turn_changed_.wait(lock, [&] { return turn_ == ticket; });
    if (!failure_) failure_ = failure;
    try {
      if (!failure_) {
        for (const FrameContacts& frame : frames)
          in_frame(frame.number, [&] { tracker_.add(frame); });
        context.require_memory(tracker_.recorder().bytes(), "the history");
      }
    } catch (...) {
      failure_ = std::current_exception();
    }
    ++turn_;
    turn_changed_.notify_all();
    return !failure_;
  }

  Trajectory& trajectory_;
  PositionTracker& tracker_;
  bool flat_;
  std::mutex claim_mutex_;
  Index tickets_ = 0;
  bool claim_failed_ = false;
  std::mutex turn_mutex_;
  std::condition_variable turn_changed_;
  Index turn_ = 0;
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
  Pipeline pipeline(trajectory, tracker, options.flat);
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
