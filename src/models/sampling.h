#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "count/counts.h"

namespace mmsm {

/// How many times each run counts, as in a bootstrap sample. Empty counts each once.
using RunWeights = std::span<const double>;

inline double weight_of(RunWeights weights, Index run) {
  return weights.empty() ? 1 : weights[run];
}

/// Sliding windows overlap, so up to `lag` of them see one event. Of the `windows` that saw a
/// change, this many are taken to have seen the same one, which errs toward larger errors.
inline double overlap_of(double windows, Index lag) {
  return std::clamp(windows, 1.0, static_cast<double>(lag));
}

/// The separate events behind a count of sliding windows, for errors and pruning.
inline double separate_events(double windows, Index lag) {
  return windows / overlap_of(windows, lag);
}

/// The monomer fraction of a frame of `run` that holds `monomers` monomers.
double monomer_fraction(const Counts& counts, const RunCounts& run, Id monomers, double reference);

/// Where in monomer fraction the windows of the runs start.
class Sampling {
 public:
  struct Level {
    double fraction;
    double windows;
    /// The windows, each weighted by its subunits.
    double subunits;
    /// The mean fraction one lag later.
    double next;
  };

  /// `reference` is c0.
  Sampling(const Counts& counts, double reference, RunWeights weights = {});

  /// In increasing order of fraction.
  [[nodiscard]] const std::vector<Level>& levels() const { return levels_; }

  /// Edges that give each of `bins` bins about the same counts. There may be fewer bins, as one
  /// level is never split.
  [[nodiscard]] std::vector<double> balanced_edges(Index bins) const;

  /// The ranges of fraction that enough windows lie in, as low, high, low, high and so on.
  [[nodiscard]] std::vector<double> well_sampled(std::span<const double> edges) const;

 private:
  std::vector<Level> levels_;
};

/// The share of the mass in clusters between monomers and nearly finished ones (90% of the largest
/// well-populated size), over the frames nearest to a monomer fraction.
double intermediate_share(const Counts& counts, double reference, double fraction);

}  // namespace mmsm
