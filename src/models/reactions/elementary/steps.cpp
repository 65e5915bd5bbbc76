#include "models/reactions/elementary/steps.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace mmsm {
namespace {

/// The likelihood is dense in the sizes, and the fit in the steps.
constexpr Id most_seen_size = 400;
constexpr Index most_fitted_steps = 2000;
/// How far past the largest size seen the network may go: as a ratio, and at all.
constexpr Id extension = 8;
constexpr Id most_size = 1000;

/// Whether the clusters of a line, which grows by one partner, still grow at each size.
class GrowthRecord {
 public:
  /// Returns whether this is the size at which growth stops.
  bool add(double events, double exposure) {
    double recent_events = 0.5;
    double recent_exposure = 0;
    for (std::size_t k = open_.size() - std::min<std::size_t>(4, open_.size()); k < open_.size();
         ++k) {
      recent_events += open_[k].first;
      recent_exposure += open_[k].second;
    }
    const double expected = recent_exposure > 0 ? recent_events / recent_exposure * exposure : 0;
    const bool was_closed = closed_;
    if (expected >= 5) closed_ = events < 0.1 * expected;
    if (!closed_ && exposure > 0) open_.emplace_back(events, exposure);
    return closed_ && !was_closed;
  }
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  std::vector<std::pair<double, double>> open_;
  bool closed_ = false;
};

}  // namespace

/// What the runs show of each size and each pair of sizes.
class ElementaryNetwork::Evidence {
 public:
  struct Pair {
    double joins = 0;
    double splits = 0;
    double exposure = 0;
  };

  Evidence(const Counts& counts, double reference)
      : lag(static_cast<double>(counts.lag)), largest(counts.largest_seen()) {
    const StateSpace& states = counts.states;
    const std::vector<double> mass = counts.mean_mass();
    if (largest > most_seen_size) {
      fail(Fault::bad_input,
           "the largest cluster has {} subunits, but elementary steps are fitted up to {}; use "
           "--estimator mass-action",
           largest, most_seen_size);
    }
    occupancy.assign(largest + 1, 0.0);
    bonds.assign(largest + 1, missing);
    by_partner.assign(largest + 1, 0.0);
    pairs_.resize(occupancy.size() * occupancy.size());
    for (Id state = 0; state < states.count(); ++state) {
      if (mass[state] > 0) bonds[states.size_of(state)] = counts.bonds_of(state);
    }
    for (const RunCounts& run : counts.runs) {
      add_frames(counts, run, counts.volume(run) * reference);
      for (const ReactionCount& reaction : run.reactions) {
        if (reaction.reactants.size() + reaction.products.size() != 3) continue;
        const bool join = reaction.products.size() == 1;
        const std::vector<Id>& two = join ? reaction.reactants : reaction.products;
        Pair& own = pairs_[place(states.size_of(two[0]), states.size_of(two[1]))];
        (join ? own.joins : own.splits) += static_cast<double>(reaction.events) / lag;
        by_partner[states.size_of(two[0])] += static_cast<double>(reaction.events) / lag;
      }
    }
  }

  [[nodiscard]] Pair pair(Id small, Id large) const {
    return std::max(small, large) > largest ? Pair() : pairs_[place(small, large)];
  }
  [[nodiscard]] double events(Id small, Id large) const {
    return pair(small, large).joins + pair(small, large).splits;
  }
  [[nodiscard]] double clusters(Id size) const { return size > largest ? 0 : occupancy[size]; }

  double lag;
  Id largest;
  /// By size.
  std::vector<double> occupancy;
  std::vector<double> bonds;
  /// The events in which a size was the smaller piece.
  std::vector<double> by_partner;

 private:
  [[nodiscard]] std::size_t place(Id small, Id large) const {
    return small * occupancy.size() + large;
  }

  void add_frames(const Counts& counts, const RunCounts& run, double box) {
    for (Index frame = 0; frame < run.info.frames; ++frame) {
      const std::span<const Census::Entry> present = run.census.frame(frame);
      for (std::size_t i = 0; i < present.size(); ++i) {
        const Id small = counts.states.size_of(present[i].state);
        occupancy[small] += present[i].clusters;
        for (std::size_t j = i; j < present.size(); ++j) {
          pairs_[place(small, counts.states.size_of(present[j].state))].exposure +=
              present[i].clusters / box * (present[j].clusters - (i == j ? 1 : 0));
        }
      }
    }
  }

  std::vector<Pair> pairs_;
};

ElementaryNetwork::ElementaryNetwork(const Counts& counts, double reference) {
  const Evidence evidence(counts, reference);
  if (evidence.clusters(1) == 0 || evidence.largest == 1) {
    fail(Fault::bad_input,
         "elementary steps need both monomers and clusters, but no frame holds {}",
         evidence.largest == 1 ? "a cluster" : "a monomer");
  }
  largest_seen = evidence.largest;
  Id subunits = 0;
  for (const RunCounts& run : counts.runs) subunits = std::max(subunits, run.info.subunits);
  choose_sizes(evidence, std::min({extension * largest_seen, most_size, subunits}));
  choose_steps(evidence);
}

void ElementaryNetwork::add_size(const Evidence& evidence, Id size, Id partner) {
  places_[size] = static_cast<Id>(sizes.size());
  sizes.push_back({size, evidence.clusters(size),
                   size <= largest_seen ? evidence.bonds[size] : missing, places_[partner],
                   places_[size - partner]});
  if (size <= largest_seen + 2) ++fitted_sizes;
}

void ElementaryNetwork::choose_sizes(const Evidence& evidence, Id top) {
  places_.assign(top + 1, -1);
  places_[0] = 0;
  add_size(evidence, 1, 0);
  // The unseen sizes that a growing line leads to, each with its partner.
  std::map<Id, Id> next{{2, 1}};
  std::map<Id, GrowthRecord> lines;
  // Where nothing else ever grew, dimers are set against the monomers that did.
  if (largest_seen == 2) lines[1].add(evidence.pair(1, 1).joins, evidence.pair(1, 1).exposure);
  for (Id size = 2; size <= top; ++size) {
    Id partner = 0;
    if (evidence.clusters(size) > 0) {
      for (Id piece = 1; 2 * piece <= size; ++piece) {
        if (places_[piece] < 0 || places_[size - piece] < 0) continue;
        if (partner == 0 ||
            evidence.events(piece, size - piece) > evidence.events(partner, size - partner))
          partner = piece;
      }
      // One line through all sizes pools best, unless the size below is only a stray.
      const bool by_monomers =
          partner == 0 || (places_[size - 1] >= 0 && evidence.clusters(size - 1) + 20 >=
                                                         0.02 * evidence.clusters(size - partner));
      for (Id gap = sizes.back().size + 1; partner == 0 && gap < size; ++gap)
        add_size(evidence, gap, 1);
      if (by_monomers) partner = 1;
    } else if (next.contains(size)) {
      partner = next[size];
    } else {
      continue;
    }
    add_size(evidence, size, partner);
    GrowthRecord& line = lines[partner];
    const Evidence::Pair growth = evidence.pair(partner, size);
    sizes.back().closed = line.add(growth.joins, growth.exposure);
    if (!line.closed() && evidence.by_partner[partner] >= 10) next.emplace(size + partner, partner);
  }
}

void ElementaryNetwork::choose_steps(const Evidence& evidence) {
  // A piece that was seen to join this often may join any size, seen or not.
  for (double common = 3;; common *= 4) {
    steps.clear();
    fitted_steps = 0;
    bool any_unseen = false;
    for (Id joined = 1; joined < std::ssize(sizes); ++joined) {
      const Id size = sizes[joined].size;
      for (Id small = 0; 2 * sizes[small].size <= size; ++small) {
        const Id piece = sizes[small].size;
        const Id large = places_[size - piece];
        if (large < 0) continue;
        const double events = evidence.events(piece, size - piece);
        const bool needed = events > 0 || small == sizes[joined].partner;
        if (!needed && (size > 2 * largest_seen || evidence.by_partner[piece] < common)) continue;
        any_unseen = any_unseen || !needed;
        steps.push_back(
            {small, large, joined, events, evidence.pair(piece, size - piece).exposure});
        if (joined < fitted_sizes) ++fitted_steps;
      }
    }
    if (fitted_steps <= (any_unseen ? most_fitted_steps / 2 : most_fitted_steps)) return;
    if (!any_unseen) {
      fail(Fault::bad_input,
           "the runs show {} pairs of sizes that join or part, but elementary steps are fitted for "
           "up to {}; use --estimator mass-action",
           fitted_steps, most_fitted_steps);
    }
  }
}

}  // namespace mmsm
