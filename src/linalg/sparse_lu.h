#pragma once

#include <memory>
#include <span>

#include "core/context.h"
#include "linalg/sparse.h"

namespace mmsm {

/// SuperLU, for one pattern whose values may change. One thread uses it at a time.
///
/// Row j of the matrices given here is *column* j of the system A. Every diagonal entry must be
/// stored, which rules out the structurally singular matrices that can crash SuperLU.
class SparseLu {
 public:
  /// Chooses the order of elimination.
  SparseLu(const Context& context, const SparseMatrix& columns);
  SparseLu(const SparseLu&) = delete;
  SparseLu& operator=(const SparseLu&) = delete;
  ~SparseLu();

  /// Each column's place in an order of elimination that keeps the fill low.
  [[nodiscard]] std::vector<Id> elimination_places() const;

  /// Returns false if the matrix is singular or not finite.
  bool factor(const SparseMatrix& columns);

  /// Replaces b by the x of A x = b.
  void solve(std::span<double> b);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace mmsm
