#include "selection/bin_likelihood.h"

#include <cmath>
#include <map>

#include "models/binned/bins.h"
#include "models/strata.h"

namespace mmsm {
namespace {

constexpr Index most_bins = 10;
/// A bin's row leans on the row of all bins as if on this many events, so that an outcome that its
/// training runs lack is unlikely, not impossible.
constexpr double prior_events = 5;

/// Events by cell, fold and change of size. Yields depend on sizes, and pooling the states of a
/// size keeps rare ones from drowning the comparison in noise.
class SizeEvents {
 public:
  SizeEvents(const ModelBasis& basis, std::span<const double> cells, Index folds) : folds_(folds) {
    const Counts& counts = *basis.counts;
    const std::vector<Index> fold_of = deal_folds(basis, folds);
    const Index boundaries = std::ssize(cells);
    std::map<std::pair<Id, Id>, std::vector<double>> by_change;
    for (std::size_t i = 0; i < counts.runs.size(); ++i) {
      for (const Transition& t : counts.runs[i].transitions) {
        const double fraction =
            monomer_fraction(counts, counts.runs[i], t.monomers, basis.reference_concentration());
        if (fraction > 1 + edge_tolerance || counts.states.size_of(t.from) == 1) continue;
        const std::pair change(counts.states.size_of(t.from), counts.states.size_of(t.to));
        by_change.try_emplace(change, boundaries * folds, 0.0)
            .first->second[(bin_of(cells, fraction) + 1) * folds + fold_of[i]] +=
            static_cast<double>(t.events);
      }
    }
    for (auto& [change, events] : by_change) {
      for (Index k = folds; k < std::ssize(events); ++k) events[k] += events[k - folds];
      rows_[change.first].push_back(std::move(events));
    }
  }

  /// The log-likelihood of one fold's events in the cells from `low` up to `high`, given the
  /// others'.
  [[nodiscard]] double score(Index low, Index high, Index fold) const {
    double sum = 0;
    for (const auto& row : rows_) {
      double in_bin = 0;
      double overall = 0;
      for (const std::vector<double>& below : row.second) {
        in_bin += others(below, high, fold) - others(below, low, fold);
        overall += others(below, std::ssize(below) / folds_ - 1, fold) + 0.5;
      }
      for (const std::vector<double>& below : row.second) {
        const double held_out = below[high * folds_ + fold] - below[low * folds_ + fold];
        if (held_out == 0) continue;
        const double prior = (others(below, std::ssize(below) / folds_ - 1, fold) + 0.5) / overall;
        const double trained = others(below, high, fold) - others(below, low, fold);
        sum += held_out * std::log((trained + prior_events * prior) / (in_bin + prior_events));
      }
    }
    return sum;
  }

 private:
  [[nodiscard]] double others(const std::vector<double>& below, Index boundary, Index fold) const {
    double sum = 0;
    for (Index other = 0; other < folds_; ++other)
      sum += other == fold ? 0 : below[boundary * folds_ + other];
    return sum;
  }

  Index folds_;
  /// By the size before, then by outcome: the events below each cell boundary, fold by fold.
  std::map<Id, std::vector<std::vector<double>>> rows_;
};

/// A way to cover the cells up to some boundary.
struct Covering {
  std::vector<Index> boundaries;
  double score = -infinity;
};

/// The best covering of all cells with 1, 2, 3... bins.
std::vector<Covering> best_coverings(const Context& context, const SizeEvents& events,
                                     const BinCells& grid, Index folds) {
  const Index cells = grid.count();
  std::vector<std::vector<Covering>> best(most_bins + 1, std::vector<Covering>(cells + 1));
  best[0][0] = {{0}, 0};
  for (Index high = 1; high <= cells; ++high) {
    context.progress("choosing bins", static_cast<double>(high) / static_cast<double>(cells));
    for (Index low = 0; low < high; ++low) {
      if (!grid.can_be_bin(low, high) && high - low < cells) continue;
      double total = 0;
      for (Index fold = 0; fold < folds; ++fold) total += events.score(low, high, fold);
      for (Index bins = 1; bins <= most_bins; ++bins) {
        const Covering& before = best[bins - 1][low];
        if (before.score + total <= best[bins][high].score) continue;
        Covering& longer = best[bins][high] = before;
        longer.boundaries.push_back(high);
        longer.score += total;
      }
    }
  }
  std::vector<Covering> whole;
  for (Index bins = 1; bins <= most_bins && !best[bins][cells].boundaries.empty(); ++bins)
    whole.push_back(best[bins][cells]);
  return whole;
}

}  // namespace

std::vector<std::vector<double>> likeliest_edges(const Context& context, const ModelBasis& basis,
                                                 const BinCells& cells, Index folds) {
  std::vector<std::vector<double>> candidates;
  const SizeEvents events(basis, cells.edges(), folds);
  for (const Covering& covering : best_coverings(context, events, cells, folds)) {
    std::vector<double>& edges = candidates.emplace_back();
    for (const Index boundary : covering.boundaries) edges.push_back(cells.edges()[boundary]);
  }
  return candidates;
}

}  // namespace mmsm
