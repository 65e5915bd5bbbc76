#include "design/start_frames/donors.h"

#include <algorithm>
#include <set>
#include <utility>

#include "core/parallel.h"

namespace mmsm {
namespace {

/// With this many that formed in their run, none is taken that a run started with. Copies of copies
/// would favour the sturdiest isomers.
constexpr Index enough_formed = 4;

/// A donor, and what is known of its stay at its size.
struct Candidate {
  Donor donor;
  Index since;
  bool of_kind;
  bool inherited;

  [[nodiscard]] double worth() const { return (of_kind ? 1 : 1e-4) * (inherited ? 0.01 : 1); }
};

struct Offer {
  double worth = 0;
  std::vector<Candidate> candidates;
};

/// By size: the best frame of each part of one run.
class RunOffers {
 public:
  RunOffers(const Run& run, Index place, Index parts, DonorKind kind)
      : arrivals(run.states.largest_size() + 1, 0.0),
        run_(run),
        place_(place),
        parts_(parts),
        kind_(kind) {}

  void search(const Context& context, Persistence persistence,
              const std::function<bool(Index, Id)>& wanted) {
    FrameCursor cursor(run_);
    FrameCursor stamps(run_);
    for (Index segment = 0; segment < std::ssize(run_.info.segments); ++segment) {
      sizes_.clear();
      arrived_.assign(run_.info.subunits, 0);
      since_.assign(run_.info.subunits, run_.info.segments[segment]);
      LastingClusters clusters(cursor, run_.info.segments[segment], run_.info.segment_end(segment),
                               persistence);
      for (LastingClusters::Frame frame; clusters.next(frame);) {
        if (frame.number % 64 == 0) context.progress("finding clusters", 0);
        follow(frame);
        stamps.seek(frame.number);
        offer(frame, stamps.stamp().number, persistence.contact, wanted);
      }
    }
  }

  std::map<Id, std::vector<Offer>> by_size;
  std::vector<double> arrivals;

 private:
  void follow(const LastingClusters::Frame& frame) {
    std::vector<Id> sizes(frame.roots.size(), 0);
    for (const Id root : frame.roots) ++sizes[root];
    std::vector<Id> largest_part(sizes.size(), 0);
    std::vector<Id> peaks = sizes;
    for (std::size_t k = 0; k < sizes_.size(); ++k) {
      Id& part = largest_part[frame.roots[k]];
      if (sizes_[roots_[k]] <= part) continue;
      part = sizes_[roots_[k]];
      peaks[frame.roots[k]] = peaks_[roots_[k]];
    }
    for (std::size_t root = 0; root < sizes_.size(); ++root) {
      if (sizes[root] == sizes_[root]) continue;
      since_[root] = frame.number;
      arrived_[root] = sizes[root] > peaks[root] ? 1 : 0;
      if (sizes[root] > peaks[root] || 2 * sizes[root] <= peaks[root]) peaks[root] = sizes[root];
      if (sizes[root] > largest_part[root] && sizes[root] < std::ssize(arrivals))
        ++arrivals[sizes[root]];
    }
    peaks_ = std::move(peaks);
    sizes_ = std::move(sizes);
    roots_ = frame.roots;
  }

  void offer(const LastingClusters::Frame& frame, Index number, Index contact,
             const std::function<bool(Index, Id)>& wanted) {
    std::map<Id, Offer> offers;
    for (Id root = 0; root < frame.shown.subunits(); ++root) {
      if (sizes_[root] < 2 || !frame.shown.is_root(root)) continue;
      const Id state = frame.shown.state(root);
      if (run_.states.size_of(state) != sizes_[root] || !wanted(place_, state)) continue;
      Offer& of_size = offers[sizes_[root]];
      of_size.candidates.push_back({{place_, number, root, state},
                                    since_[root],
                                    kind_ == DonorKind::settled
                                        ? frame.number - since_[root] >= contact
                                        : std::exchange(arrived_[root], 0) != 0,
                                    since_[root] == 0 && run_.info.parent.known()});
      of_size.worth += of_size.candidates.back().worth();
    }
    for (auto& [size, of_size] : offers) {
      by_size[size].resize(parts_);
      Offer& best = by_size[size][frame.number * parts_ / run_.info.frames];
      if (of_size.worth > best.worth) best = std::move(of_size);
    }
  }

  const Run& run_;
  Index place_;
  Index parts_;
  DonorKind kind_;
  /// Of the last frame. By root: the size, and the frame from which it has had it.
  std::vector<Id> roots_;
  std::vector<Id> sizes_;
  std::vector<Index> since_;
  /// The largest size that it has had since it last halved, and whether it has grown past that and
  /// not been offered yet.
  std::vector<Id> peaks_;
  std::vector<char> arrived_;
};

std::vector<Donor> best_donors(std::vector<Offer> offers, Index most_frames) {
  std::ranges::stable_sort(offers, std::greater(), &Offer::worth);
  std::vector<Candidate> taken;
  std::set<std::tuple<Index, Id, Index>> stays;
  Index frames = 0;
  for (const Offer& offer : offers) {
    const std::size_t before = taken.size();
    for (const Candidate& candidate : offer.candidates) {
      if (stays.insert({candidate.donor.run, candidate.donor.subunit, candidate.since}).second)
        taken.push_back(candidate);
    }
    if (taken.size() > before && ++frames == most_frames) break;
  }
  if (std::ranges::any_of(taken, &Candidate::of_kind))
    std::erase_if(taken, [](const Candidate& one) { return !one.of_kind; });
  if (std::ranges::count(taken, false, &Candidate::inherited) >= enough_formed)
    std::erase_if(taken, [](const Candidate& one) { return one.inherited; });
  std::vector<Donor> donors;
  donors.reserve(taken.size());
  for (const Candidate& one : taken) donors.push_back(one.donor);
  return donors;
}

}  // namespace

Donors find_donors(const Context& context, const History& history, Persistence persistence,
                   DonorKind kind, const std::function<bool(Index run, Id state)>& wanted,
                   Index most_frames) {
  const Index count = std::ssize(history);
  std::vector<RunOffers> runs;
  runs.reserve(count);
  for (Index run = 0; run < count; ++run)
    runs.emplace_back(*history[run], run, std::max<Index>(3, 2 * most_frames / count), kind);
  parallel_for(context, "finding clusters", count, [&](Index run, const Context& inner) {
    runs[run].search(inner, persistence, wanted);
  });
  Donors donors;
  std::map<Id, std::vector<Offer>> offers;
  for (RunOffers& run : runs) {
    donors.arrivals.resize(std::max(donors.arrivals.size(), run.arrivals.size()), 0.0);
    for (std::size_t size = 0; size < run.arrivals.size(); ++size)
      donors.arrivals[size] += run.arrivals[size];
    for (auto& [size, found] : run.by_size)
      std::ranges::move(found, std::back_inserter(offers[size]));
  }
  for (auto& [size, candidates] : offers)
    donors.by_size[size] = best_donors(std::move(candidates), most_frames);
  return donors;
}

}  // namespace mmsm
