#include "selection/bin_cells.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "models/binned/bins.h"

namespace mmsm {
namespace {

constexpr Index cell_count = 32;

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

std::vector<double> fine_edges(const Sampling& sampling) {
  std::vector<double> fine = sampling.balanced_edges(200);
  // Where monomers are used up fast, a wide range holds few of the counts.
  for (int tenth = 1; tenth < 10; ++tenth) {
    const auto above = std::upper_bound(fine.begin(), fine.end(), tenth / 10.0);
    const bool in_gap = *above - tenth / 10.0 > 0.03 && tenth / 10.0 - above[-1] > 0.03;
    if (in_gap && tenth / 10.0 > sampling.levels().front().fraction)
      fine.insert(above, tenth / 10.0);
  }
  return fine;
}

}  // namespace

BinCells::BinCells(const ModelBasis& basis, const Sampling& sampling)
    : fluctuation_(fast_fluctuation(basis)),
      lowest_sampled_(sampling.levels().front().fraction),
      edges_(quiet_edges(basis, fine_edges(sampling), 2 * fluctuation_)),
      below_(edges_.size(), 0.0) {
  for (const Sampling::Level& level : sampling.levels())
    below_[bin_of(edges_, level.fraction) + 1] += level.windows;
  std::partial_sum(below_.begin(), below_.end(), below_.begin());
}

bool BinCells::can_be_bin(Index low, Index high) const {
  const double width = edges_[high] - std::max(edges_[low], lowest_sampled_);
  const double windows = below_[high] - below_[low];
  // A bin with little data would mostly borrow its rows, so it must at least be wide.
  return width >= 3 * fluctuation_ &&
         (windows >= 0.05 * below_.back() || (windows >= 50 && width >= 0.1));
}

}  // namespace mmsm
