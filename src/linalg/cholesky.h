#pragma once

#include <span>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// A dense, symmetric, positive definite matrix as U'U, with U upper triangular. LAPACK would do,
/// but its last bits depend on the processor and on the number of the host's BLAS threads.
class Cholesky {
 public:
  /// Takes the matrix by rows, and reads its upper triangle. False if it is not positive definite.
  bool factorise(std::vector<double> matrix, Index size);

  /// Each replaces the right-hand side by the solution: of the whole matrix, and of U alone.
  void solve(std::span<double> right) const;
  void solve_upper(std::span<double> right) const;
  /// By rows.
  [[nodiscard]] std::vector<double> inverse() const;

 private:
  Index size_ = 0;
  std::vector<double> upper_;
};

}  // namespace mmsm
