#include "selection/auto_bins.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "core/parallel.h"
#include "models/binned/bins.h"
#include "models/builder.h"
#include "models/sampling.h"
#include "selection/fit.h"
#include "uncertainty/folds.h"

// The places of the edges come from the likelihood of held-out clusters' changes of size, which
// has little noise. The sampled range is cut into narrow cells, and a bin is a row of them. Its
// score does not depend on the other bins, so dynamic programming finds the best edges for each
// number of bins. That number comes from the yields of held-out runs, which is what a model is for.
//
// The likelihood can be cheated. In a small box, the exact number of monomers tells how many dimers
// there are, so an edge through a run's fluctuations predicts the next frame well and the mean
// field badly. Hence the monomer's own row is not scored, cells end where runs seldom cross, and no
// bin is narrower than those fluctuations.

namespace mmsm {
namespace {

constexpr Index cell_count = 32;
constexpr Index most_bins = 10;
constexpr Index most_folds = 8;
/// A bin's row leans on the row of all bins as if on this many events, so that an outcome that its
/// training runs lack is unlikely, not impossible.
constexpr double prior_events = 5;

/// Events by cell, fold and change of size. Yields depend on sizes, and pooling the states of a
/// size keeps rare ones from drowning the comparison in noise.
class SizeEvents {
 public:
  SizeEvents(const ModelBasis& basis, std::span<const double> cells, Index folds) : folds_(folds) {
    const Counts& counts = *basis.counts;
    const std::vector<Index> fold_of = deal_folds(counts, folds);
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
std::vector<Covering> best_coverings(const Context& context, const SizeEvents& events, Index cells,
                                     const std::function<bool(Index, Index)>& allowed,
                                     Index folds) {
  std::vector<std::vector<Covering>> best(most_bins + 1, std::vector<Covering>(cells + 1));
  best[0][0] = {{0}, 0};
  for (Index high = 1; high <= cells; ++high) {
    context.progress("choosing bins", static_cast<double>(high) / static_cast<double>(cells));
    for (Index low = 0; low < high; ++low) {
      if (!allowed(low, high) && high - low < cells) continue;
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

/// The standard deviation of the monomer fraction about its trend, from its change over a few lags.
double fast_fluctuation(const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  std::vector<double> changes;
  for (const RunCounts& run : counts.runs) {
    const Index apart = std::min(4 * counts.lag, run.info.longest_segment() - 1);
    run.for_each_window(apart, [&](Index frame) {
      const Id change =
          std::abs(counts.monomers_in(run, frame + apart) - counts.monomers_in(run, frame));
      changes.push_back(monomer_fraction(counts, run, change, basis.reference_concentration()));
    });
  }
  // The largest few are the first rush of assembly, not fluctuations.
  std::sort(changes.begin(), changes.end());
  changes.resize(changes.size() - changes.size() / 100);
  return std::sqrt(std::inner_product(changes.begin(), changes.end(), changes.begin(), 0.0) /
                   static_cast<double>(2 * changes.size()));
}

/// Of the fine edges, those that are crossed less often than any other within `reach`.
std::vector<double> quiet_edges(const ModelBasis& basis, const std::vector<double>& fine,
                                double reach) {
  const Counts& counts = *basis.counts;
  std::vector<double> crossings(fine.size(), 0.0);
  for (const RunCounts& run : counts.runs) {
    const auto cell = [&](Index frame) {
      return bin_of(fine, monomer_fraction(counts, run, counts.monomers_in(run, frame),
                                           basis.reference_concentration()));
    };
    run.for_each_window(counts.lag, [&](Index frame) {
      const auto ends = std::minmax({cell(frame), cell(frame + counts.lag)});
      ++crossings[ends.first + 1];
      --crossings[ends.second + 1];
    });
  }
  std::partial_sum(crossings.begin(), crossings.end(), crossings.begin());
  std::vector<double> edges{0};
  for (std::size_t k = 1; k + 1 < fine.size(); ++k) {
    bool quietest =
        fine[k] - edges.back() >= std::max(reach, (fine[fine.size() - 2] - fine[1]) / cell_count);
    for (std::size_t other = 1; quietest && other + 1 < fine.size(); ++other) {
      quietest = std::abs(fine[other] - fine[k]) > reach || crossings[other] >= crossings[k];
    }
    if (quietest) edges.push_back(fine[k]);
  }
  edges.push_back(1);
  return edges;
}

/// The squared error in the yields of each fold's runs, as the other folds predict them.
std::vector<double> held_out_errors(const Context& context, ModelBasis basis,
                                    std::vector<double> edges, Index folds) {
  const Counts& counts = *basis.counts;
  const std::vector<Index> fold_of = deal_folds(counts, folds);
  const std::vector<Selection> selections = headline_selections(counts);
  const std::vector<Cohort> cohorts = cohorts_of(basis);
  basis.options.edges = std::move(edges);
  basis.options.prune = 1;
  const Builder builder(context, basis);
  std::vector<double> errors(folds, 0.0);
  for (Index fold = 0; fold < folds; ++fold) {
    const std::shared_ptr<const Model> model =
        builder.build(context, weights_without(fold_of, fold));
    for (Cohort cohort : cohorts) {
      std::erase_if(cohort.runs, [&](Index run) { return fold_of[run] != fold; });
      if (cohort.runs.empty()) continue;
      const Observation seen = observe(context, counts, cohort, selections);
      const auto predicted = predict(context, *model, seen, selections, Conditions().smoothing);
      for (std::size_t row = 0; row < predicted.size(); ++row) {
        for (std::size_t k = 0; k < selections.size(); ++k) {
          errors[fold] += std::pow(predicted[row][k] - seen.means[row][k], 2) *
                          static_cast<double>(seen.runs) / static_cast<double>(predicted.size());
        }
      }
    }
  }
  return errors;
}

}  // namespace

std::vector<double> cross_validated_edges(const Context& context, const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  const Sampling sampling(counts, basis.reference_concentration());
  Index usable = 0;
  for (const Cohort& cohort : cohorts_of(basis)) usable += std::ssize(cohort.runs);
  const Index folds = std::min(most_folds, usable);
  if (folds < 3 || usable < std::ssize(counts.runs) / 2 || sampling.levels().empty()) {
    // The cube root is the usual balance of a histogram's bias against its noise.
    const Index bins = std::llround(std::cbrt(static_cast<double>(counts.windows())) / 6);
    return sampling.balanced_edges(std::clamp<Index>(bins, 1, 10));
  }
  const double fluctuation = fast_fluctuation(basis);
  std::vector<double> fine = sampling.balanced_edges(200);
  // Where monomers are used up fast, a wide range holds few of the counts.
  for (int tenth = 1; tenth < 10; ++tenth) {
    const auto above = std::upper_bound(fine.begin(), fine.end(), tenth / 10.0);
    const bool in_gap = *above - tenth / 10.0 > 0.03 && tenth / 10.0 - above[-1] > 0.03;
    if (in_gap && tenth / 10.0 > sampling.levels().front().fraction)
      fine.insert(above, tenth / 10.0);
  }
  const std::vector<double> cells = quiet_edges(basis, fine, 2 * fluctuation);
  std::vector<double> below(cells.size(), 0.0);
  for (const Sampling::Level& level : sampling.levels())
    below[bin_of(cells, level.fraction) + 1] += level.windows;
  std::partial_sum(below.begin(), below.end(), below.begin());
  // A bin with little data would mostly borrow its rows, so it must at least be wide.
  const auto allowed = [&](Index low, Index high) {
    const double width = cells[high] - std::max(cells[low], sampling.levels().front().fraction);
    const double windows = below[high] - below[low];
    return width >= 3 * fluctuation &&
           (windows >= 0.05 * below.back() || (windows >= 50 && width >= 0.1));
  };
  std::vector<std::vector<double>> candidates;
  for (const Covering& covering :
       best_coverings(context.part(0, 0.2), SizeEvents(basis, cells, folds), std::ssize(cells) - 1,
                      allowed, folds)) {
    std::vector<double>& edges = candidates.emplace_back();
    for (const Index boundary : covering.boundaries) edges.push_back(cells[boundary]);
  }
  std::vector<std::vector<double>> errors(candidates.size());
  parallel_for(context.part(0.2, 1), "choosing bins", std::ssize(candidates),
               [&](Index k, const Context& inner) {
                 errors[k] = held_out_errors(inner.quiet(), basis, candidates[k], folds);
               });
  const std::vector<double>& least =
      *std::min_element(errors.begin(), errors.end(), [](const auto& a, const auto& b) {
        return std::accumulate(a.begin(), a.end(), 0.0) < std::accumulate(b.begin(), b.end(), 0.0);
      });
  // The most bins within one standard error of the best: the bias of too few grows with the
  // horizon, where short runs cannot show it.
  for (Index k = std::ssize(candidates) - 1;; --k) {
    Moments excess;
    for (Index fold = 0; fold < folds; ++fold) excess.add(errors[k][fold] - least[fold]);
    if (k == 0 || excess.mean() <= excess.error()) return candidates[k];
  }
}

}  // namespace mmsm
