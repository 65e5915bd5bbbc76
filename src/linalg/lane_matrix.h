#pragma once

#include <array>

#include "linalg/sliced_matrix.h"

namespace mmsm {

/// One number for each lane.
using PerLane = std::array<double, lanes>;

/// A distribution for each lane: state after state, eight numbers each. A few spare states at the
/// end fill the kernels' last slice, and stay 0.
using LaneVector = AlignedVector<double>;

LaneVector zero_lane_vector(Id states);

/// Up to eight transition matrices on the union of their patterns, each in a vector lane.
///
/// Eight doubles an entry would not stay in the cache, and a step would then be slower than eight
/// single ones. So an entry is kept as the 16-bit count that it was estimated from, and the
/// division by the row's total moves to the vector. The few other entries are kept apart as
/// doubles. Which of the two an entry is, and the order of the sums, depend on its own matrix
/// alone.
class LaneMatrix {
 public:
  struct Source {
    /// Null for an unused lane.
    const SparseMatrix* matrix = nullptr;
    /// What each row's counts were divided by. Without them it is only slower.
    std::span<const double> row_totals;
  };

  LaneMatrix(Id size, const std::array<Source, lanes>& sources,
             LaneKernel kernel = chosen_kernel().multiply_lanes);

  /// y = weight x P in each lane, or with `add` y += weight x P. It overwrites `scratch`.
  void multiply_left(const PerLane& weights, bool add, const LaneVector& x, LaneVector& scratch,
                     LaneVector& y) const;

  /// An entry that is not a small count in some lane. It is 0 in the other lanes.
  struct Wide {
    Id from;
    Id to;
    PerLane values;
  };

 private:
  struct Narrow {
    Id from;
    Id to;
    std::array<std::uint16_t, lanes> counts;
  };

  void lay_out(const std::vector<Narrow>& by_destination);

  LaneKernel kernel_;
  LaneVector inverse_totals_;
  std::vector<Wide> wide_;
  /// Of the transposed matrices, as LaneView describes them.
  std::vector<Id> widths_;
  std::vector<Id> rows_;
  AlignedVector<Id> columns_;
  AlignedVector<std::uint16_t> counts_;
};

}  // namespace mmsm
