#pragma once

#include <cstdint>

// The files that are compiled for a wider instruction set include this one. It must stay free of
// inline functions, which the linker could take from them and run on a processor without that set.

namespace mmsm {

/// A row too long to share a slice. It is summed eight entries at a time.
struct WideRow {
  std::int32_t row;
  std::int32_t blocks;
  /// A dense row stores no columns: it has an entry for each.
  bool dense;
};

/// A SlicedMatrix as plain arrays. A block is eight values, or eight of each matrix in a pair.
struct SlicedView {
  std::int64_t slices;
  /// The off-diagonal blocks of each slice. Its diagonal block comes before them.
  const std::int32_t* widths;
  std::int64_t wide_count;
  const WideRow* wide;
  const std::int32_t* columns;
  const double* values;
  bool pair;
};

/// y = ((1 - weight) A + weight B) x for a pair, or y = A x. All kernels add in the same order and
/// none fuses a multiply with an add, so they agree to the bit.
using Kernel = void (*)(const SlicedView& matrix, double weight, const double* x, double* y);

void multiply_portable(const SlicedView& matrix, double weight, const double* x, double* y);
void multiply_avx2(const SlicedView& matrix, double weight, const double* x, double* y);
void multiply_avx512(const SlicedView& matrix, double weight, const double* x, double* y);

/// The rows that a lane kernel sums side by side, to hide the latency of the additions.
inline constexpr std::int32_t lane_slice_rows = 4;

/// Eight matrices of small whole numbers on one pattern, as plain arrays. A vector holds eight
/// doubles per row, one for each matrix.
struct LaneView {
  std::int64_t slices;
  /// By slice: the entries in each of its rows, padded with zeros, and those rows' numbers.
  const std::int32_t* widths;
  const std::int32_t* rows;
  /// A slice holds the first entry of each row, then the second, and so on. A column is given
  /// as its place in x.
  const std::int32_t* columns;
  const std::uint16_t* counts;
};

/// y = A x in each lane, or y += A x with `add`. A row's entries are added one after another, so
/// the zeros that other lanes' entries bring change nothing.
using LaneKernel = void (*)(const LaneView& matrix, bool add, const double* x, double* y);

void multiply_lanes_portable(const LaneView& matrix, bool add, const double* x, double* y);
void multiply_lanes_avx2(const LaneView& matrix, bool add, const double* x, double* y);
void multiply_lanes_avx512(const LaneView& matrix, bool add, const double* x, double* y);

}  // namespace mmsm
