#pragma once

#include <array>

#include "core/context.h"
#include "linalg/sparse.h"
#include "linalg/state_vector.h"

namespace mmsm {

/// Factorises I - s A for eight values of s at once, one in each vector lane, for about the time
/// of one. It does not pivot: a Markov chain's generator needs none, and rate equations seldom do.
///
/// Row j of the matrices given here is column j of A, and all have one pattern.
class ShiftedLu {
 public:
  using Shifts = std::array<double, lanes>;

  ShiftedLu(const Context& context, const SparseMatrix& columns);

  void factor(const SparseMatrix& columns, const Shifts& shifts);

  /// Solves in place. `values` holds the eight lanes of state 0, then those of state 1, and so on.
  void solve(std::span<double> values);

  /// The entries of both factors, and the multiplications that make them.
  [[nodiscard]] Index fill() const { return std::ssize(columns_); }
  [[nodiscard]] double work() const { return work_; }

 private:
  void find_fill(const Context& context, const SparseMatrix& rows);

  /// Each state's place in the order of elimination, in which the rest is kept.
  std::vector<Id> place_;
  std::vector<Index> starts_{0};
  std::vector<Index> diagonals_;
  std::vector<Id> columns_;
  /// Where each entry of A goes among the factors' entries.
  std::vector<Index> targets_;
  double work_ = 0;
  AlignedVector<double> values_;
  AlignedVector<double> scratch_;
};

}  // namespace mmsm
