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

}  // namespace mmsm
