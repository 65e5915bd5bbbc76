#pragma once

#include "models/model.h"
#include "models/sampling.h"

namespace mmsm {

/// The sampled monomer fractions cut into narrow cells. An automatic bin is a row of them.
///
/// In a small box, the exact number of monomers tells how many dimers there are, so an edge through
/// a run's fluctuations predicts the next frame well and the mean field badly. Hence cells end
/// where runs seldom cross, and no bin is narrower than those fluctuations.
class BinCells {
 public:
  /// `sampling` has at least one level.
  BinCells(const ModelBasis& basis, const Sampling& sampling);

  /// From 0 to 1.
  [[nodiscard]] const std::vector<double>& edges() const { return edges_; }
  [[nodiscard]] Index count() const { return std::ssize(edges_) - 1; }
  /// Whether the cells from `low` up to `high` are wide and full enough for a bin.
  [[nodiscard]] bool can_be_bin(Index low, Index high) const;

 private:
  double fluctuation_;
  double lowest_sampled_;
  std::vector<double> edges_;
  /// The windows below each edge.
  std::vector<double> below_;
};

}  // namespace mmsm
