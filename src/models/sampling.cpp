#include "models/sampling.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "models/binned/bins.h"

namespace mmsm {
namespace {

/// Fewer windows than this say nothing reliable about a bin or a tail.
constexpr double fewest_windows = 10;
/// How far past the last sampled fraction its rates can be taken to hold.
constexpr double slack = 0.05;

/// The number with the fewest decimals that is strictly between the two, near their middle.
double round_between(double low, double high) {
  for (double scale = 10; scale < 1e9; scale *= 10) {
    const double rounded = std::round((low + high) / 2 * scale) / scale;
    if (rounded > low + 2 * edge_tolerance && rounded < high) return rounded;
  }
  return high;
}

}  // namespace

double monomer_fraction(const Counts& counts, const RunCounts& run, Id monomers, double reference) {
  return monomers / counts.volume(run) / reference;
}

Sampling::Sampling(const Counts& counts, double reference, RunWeights weights) {
  std::map<double, Level> levels;
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const RunCounts& run = counts.runs[i];
    if (weight_of(weights, i) == 0) continue;
    // Every window adds all of the run's subunits to the transitions of its monomer number.
    for (auto transition = run.transitions.begin(); transition != run.transitions.end();) {
      const Id monomers = transition->monomers;
      double subunits = 0;
      double free_after = 0;
      for (; transition != run.transitions.end() && transition->monomers == monomers;
           ++transition) {
        const double moved = weight_of(weights, i) * static_cast<double>(transition->subunits);
        subunits += moved;
        if (counts.states.size_of(transition->to) == 1) free_after += moved;
      }
      const double fraction = monomer_fraction(counts, run, monomers, reference);
      if (fraction > 1 + edge_tolerance) continue;
      Level& level = levels[fraction];
      level = {fraction, level.windows + subunits / run.info.subunits, level.subunits + subunits,
               level.next + free_after * monomer_fraction(counts, run, 1, reference)};
    }
  }
  for (auto& entry : levels) {
    entry.second.next /= entry.second.windows;
    levels_.push_back(entry.second);
  }
}

std::vector<double> Sampling::balanced_edges(Index bins) const {
  double left = 0;
  for (const Level& level : levels_) left += level.subunits;
  std::vector<double> edges{0};
  double in_bin = 0;
  for (std::size_t i = 0; i + 1 < levels_.size() && std::ssize(edges) < bins; ++i) {
    in_bin += levels_[i].subunits;
    const double share = left / static_cast<double>(bins + 1 - std::ssize(edges));
    if (in_bin + levels_[i + 1].subunits / 2 < share ||
        levels_[i + 1].fraction - levels_[i].fraction < 1e-6) {
      continue;
    }
    edges.push_back(round_between(levels_[i].fraction, levels_[i + 1].fraction));
    left -= std::exchange(in_bin, 0);
  }
  edges.push_back(1);
  return edges;
}

std::vector<double> Sampling::well_sampled(std::span<const double> edges) const {
  std::vector<double> in_bin(edges.size() - 1, 0.0);
  double total = 0;
  for (const Level& level : levels_) {
    in_bin[bin_of(edges, level.fraction)] += level.windows;
    total += level.windows;
  }
  // The lowest fractions are rare excursions of single runs, and a prediction that settles there
  // rests on them. The highest are only passed through, so they all count.
  double below = 0;
  std::vector<double> ranges;
  for (const Level& level : levels_) {
    const Index bin = bin_of(edges, level.fraction);
    below += level.windows;
    if (below < std::max(fewest_windows, 0.005 * total) || in_bin[bin] < fewest_windows) continue;
    // A stretch that the runs jump over within a lag needs no frames of its own.
    double low = ranges.empty() ? level.fraction : std::min(level.fraction, level.next) - slack;
    double high = level.fraction + slack;
    if (bin > 0 && in_bin[bin - 1] < fewest_windows) low = std::max(low, edges[bin]);
    if (bin + 1 < std::ssize(in_bin) && in_bin[bin + 1] < fewest_windows) {
      high = std::min(high, edges[bin + 1]);
    }
    while (ranges.size() > 2 && low <= ranges[ranges.size() - 3]) ranges.resize(ranges.size() - 2);
    if (ranges.empty() || low > ranges.back()) ranges.insert(ranges.end(), {low, high});
    ranges.back() = std::min(1.0, high);
  }
  return ranges;
}

double intermediate_share(const Counts& counts, double reference, double fraction) {
  const Id target = largest_populated_state(counts.states, counts.mean_mass());
  if (target < 0) return 0;
  double nearest = infinity;
  const Sampling sampling(counts, reference);
  for (const Sampling::Level& level : sampling.levels()) {
    nearest = std::min(nearest, std::abs(level.fraction - fraction));
  }
  double intermediate = 0;
  double total = 0;
  for (const RunCounts& run : counts.runs) {
    for (Index frame = 0; frame < run.info.frames; ++frame) {
      const double of_frame =
          monomer_fraction(counts, run, counts.monomers_in(run, frame), reference);
      if (std::abs(of_frame - fraction) > nearest + 0.025) continue;
      total += run.info.subunits;
      for (const Census::Entry& entry : run.census.frame(frame)) {
        const double size = counts.states.size_of(entry.state);
        if (size > 1 && size < 0.9 * counts.states.size_of(target)) {
          intermediate += size * entry.clusters;
        }
      }
    }
  }
  return total > 0 ? intermediate / total : 0;
}

}  // namespace mmsm
