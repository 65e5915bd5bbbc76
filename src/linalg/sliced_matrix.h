#pragma once

#include <vector>

#include "linalg/kernel.h"
#include "linalg/sparse.h"
#include "linalg/state_vector.h"

namespace mmsm {

struct NamedKernel {
  const char* name;
  Kernel multiply;
  LaneKernel multiply_lanes;
};

/// The kernels that this processor can run, from the portable one to the widest.
std::span<const NamedKernel> usable_kernels();

/// The widest usable kernel, or the one that the MMSM_KERNEL variable names.
NamedKernel chosen_kernel();

/// A matrix, or a pair to be blended, laid out for the vector kernels (sliced ELLPACK).
///
/// Rows are sorted by length, so that the eight rows of a slice need little padding. A pair shares
/// one pattern: each x is fetched once, and the blend exists only in registers.
class SlicedMatrix {
 public:
  /// `second` may be null. Pass another matrix's `order` to let the two share vectors.
  SlicedMatrix(const SparseMatrix& first, const SparseMatrix* second, Order order = nullptr,
               Kernel kernel = chosen_kernel().multiply);

  /// y = ((1 - weight) first + weight second) x. It may rearrange x.
  void multiply(double weight, StateVector& x, StateVector& y) const;

  [[nodiscard]] const Order& order() const { return order_; }

 private:
  struct Element {
    Id column = 0;
    double first = 0;
    double second = 0;
  };
  using Row = std::vector<Element>;

  void add_block(std::span<const Element> block, bool with_columns);
  void add_wide_row(Id place, Row row);

  Order order_;
  Kernel kernel_;
  bool pair_;
  std::vector<Id> widths_;
  std::vector<WideRow> wide_;
  AlignedVector<Id> columns_;
  AlignedVector<double> values_;
};

}  // namespace mmsm
