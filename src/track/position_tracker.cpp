#include "track/position_tracker.h"

#include <condition_variable>
#include <exception>
#include <mutex>

#include "core/parallel.h"
#include "core/text.h"
#include "track/bonds/labels.h"

namespace mmsm {
namespace {

std::vector<std::string> count_names_of(const SubunitIndex& index, const TrackOptions& options) {
  std::vector<std::string> names;
  for (const Rule& rule : index.rules()) names.push_back(rule.name());
  for (const std::string& type : options.file_bonds) names.push_back("bond-" + type);
  return names;
}

/// Workers take turns to claim frames, and find their contacts side by side. The tracker needs them
/// in the order of their claims, so a worker that is early leaves its share for the late one to
/// add.
class Pipeline {
 public:
  Pipeline(Trajectory& trajectory, PositionTracker& tracker, Index workers)
      : trajectory_(trajectory), tracker_(tracker), most_waiting_(2 * workers + 2) {}

  void work(const Context& context) {
    const std::unique_ptr<FrameBatch> batch = trajectory_.new_batch();
    ContactFinder finder = tracker_.new_finder();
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
        for (Index i = 0; i < share.count; ++i)
          in_frame(batch->number(i),
                   [&] { finder.find(context, batch->decode(i), share.frames[i]); });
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

TrackedRun track_once(const Context& context, const RunPlan& plan, const Rules& rules,
                      const TrackOptions& options) {
  const FileKind kind = plan.first().required_kind();
  if (!options.file_bonds.empty() && kind != FileKind::gsd && kind != FileKind::data &&
      kind != FileKind::pdb) {
    fail(Fault::bad_input,
         "a file of the kind '{}' holds no bonds; give rules, or `cluster_column`",
         kind_name(kind));
  }
  const std::unique_ptr<Trajectory> trajectory =
      open_run(context, plan, options.annotations, options.reading());
  // The first frame says who the subunits are, so it goes ahead alone.
  std::optional<FirstFrame> first(std::in_place, *trajectory, options.range);
  const Frame& frame = **first;
  PositionTracker tracker(context, rules, frame.particles, options);
  in_frame(frame.number, [&] {
    FrameContacts contacts;
    tracker.new_finder().find(context, frame, contacts);
    tracker.add(contacts);
  });
  check_cell(context, frame, tracker.index(), options);
  check_first_frame(context, frame, tracker.index(), plan.first(), options);
  tracker.watch(*frame.particles, kind);
  const FileUnits units = frame.units;
  first.reset();
  Pipeline pipeline(*trajectory, tracker, context.threads);
  parallel_for(context, "tracking", context.threads,
               [&](Index /*worker*/, const Context& inner) { pipeline.work(inner); });
  pipeline.rethrow();
  trajectory->report(context);
  tracker.report(context);
  return {tracker.finish(context, plan.first().path, units), tracker.ends()};
}

}  // namespace

PositionTracker::PositionTracker(const Context& context, const Rules& rules,
                                 const std::shared_ptr<const Particles>& first,
                                 TrackOptions options)
    : options_(std::move(options)),
      index_(context, rules, first, options_),
      recorder_(index_.count(), count_names_of(index_, options_), index_.types(), options_,
                !index_.templates().empty()) {
  const bool all_free =
      std::count(first->bodies.begin(), first->bodies.end(), Particles::no_body) == first->count();
  if (all_free && options_.annotations.molecules == 0 && !options_.bonds_given())
    beads_.emplace(index_.count());
}

void PositionTracker::watch(const Particles& particles, FileKind kind) {
  const bool is_text = kind == FileKind::xyz || kind == FileKind::gro || kind == FileKind::pdb;
  if (particles.ids.empty() && is_text && !options_.bonds_given()) order_.emplace();
  if (kind >= FileKind::xtc && kind != FileKind::oxdna && !options_.bonds_given())
    turning_.emplace();
}

void PositionTracker::add(const FrameContacts& frame) {
  if (frame.step < 0) fail(Fault::bad_input, "the step {} is negative", frame.step);
  const std::vector<Bond>& bonds = memory_.advance(frame.contacts);
  recorder_.add_bonds({frame.number, frame.step}, bonds, frame.hosts);
  recorder_.add_measures(frame.volume, frame.area, frame.time);
  if (beads_) beads_->add(bonds);
  if (order_) order_->add(bonds);
  if (turning_) turning_->add(frame.landmarks);
  ends_[1] = frame.landmarks;
  if (recorder_.frames() == 1) ends_[0] = frame.landmarks;
  if (!doubtful_label_) doubtful_label_ = frame.doubtful_label;
  contested_ += frame.contested;
  for (Id subunit = 0; subunit < std::ssize(frame.hosts); ++subunit)
    adsorbed_ += frame.hosts[subunit] >= 0 && frame.hosts[subunit] != subunit ? 1 : 0;
  matched_by_order_ = matched_by_order_ || frame.matched_by_order;
  any_bond_ = any_bond_ || !bonds.empty();
}

std::array<Landmarks, 2> PositionTracker::ends() const {
  std::array<Landmarks, 2> ends = ends_;
  for (Landmarks& end : ends) {
    end.count = index_.count();
    end.ids = counting_column(std::ssize(end.positions));
  }
  return ends;
}

void PositionTracker::report(const Context& context) const {
  if (beads_) beads_->report(context, ends_[0], ends_[1]);
  if (order_) order_->report(context);
  if (turning_) turning_->report(context);
  if (doubtful_label_) warn_of_free_label(context, *doubtful_label_);
  if (!ends_[0].box.given && !options_.annotations.box && !options_.bonds_given()) {
    context.warn(
        "it has no cell, so it is taken as not periodic and without a volume; give one with `box`, "
        "or `box = none` if that is right");
  }
}

Run PositionTracker::finish(const Context& context, const std::string& name,
                            FileUnits units) const {
  if (matched_by_order_) {
    context.warn("rows shifted as other particles came or went, so subunits were matched by order");
  }
  if (!any_bond_ && recorder_.frames() > 1) {
    context.warn("no bond was found in any frame{}",
                 options_.bonds_given() ? "" : "; check the types and cutoffs of the rules");
  }
  if (100 * contested_ > adsorbed_) {
    context.warn(
        "{:.1f}% of the adsorbed subunits are in reach of several nanoparticles; each counts for "
        "the nearest alone",
        100 * static_cast<double>(contested_) / static_cast<double>(adsorbed_));
  }
  const bool flat = recorder_.planar() && ends_[0].box.thin();
  if (flat)
    context.note(
        "z is always 0, so it is taken as 2D, with its area as the volume; `dimensions = 3` keeps "
        "the slab");
  RunInfo info;
  info.name = name;
  info.units = units;
  info.flat = flat || ends_[0].box.flat;
  info.clock = Clock::simulation_steps;
  for (const auto* rules : {&index_.rules(), &index_.templates()}) {
    for (const Rule& rule : *rules) info.rules += (info.rules.empty() ? "" : "; ") + rule.text();
  }
  // Those of a topology give the bonds that its own particles would.
  for (const BodySite& site : index_.body_sites())
    info.rules += site.row < 0 ? "; " + site.text() : "";
  info.subunits_are = index_.description();
  return recorder_.finish(context, std::move(info), options_, flat);
}

TrackedRun track_trajectory(const Context& context, const RunPlan& plan, const Rules& rules,
                            TrackOptions options) {
  // Warnings wait for the pass that succeeds.
  std::vector<std::pair<Level, std::string>> messages;
  Context holding = context;
  holding.on_message = [&](Level level, const std::string& text) {
    messages.emplace_back(level, text);
  };
  for (const std::size_t stated = options.subunit_types.size();; messages.clear()) {
    try {
      TrackedRun tracked = track_once(holding, plan, rules, options.under(rules));
      for (const auto& [level, text] : messages)
        level == Level::note ? context.note("{}", text) : context.warn("{}", text);
      if (options.subunit_types.size() == stated) return tracked;
      context.warn(
          "particles change their type, so those of type {} are subunits too; name such types with "
          "`subunit_types`, so that every run has the same",
          listed(std::vector(options.subunit_types.begin() + static_cast<Index>(stated),
                             options.subunit_types.end())));
      return tracked;
    } catch (const TypesChanged& changed) {
      options.subunit_types.insert(options.subunit_types.end(), changed.types.begin(),
                                   changed.types.end());
    }
  }
}

}  // namespace mmsm
