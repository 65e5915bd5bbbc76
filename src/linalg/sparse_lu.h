#pragma once

#include <memory>
#include <span>

#include "core/context.h"
#include "linalg/sparse.h"

namespace mmsm {

/// The states in an order of elimination that keeps the factors sparse: SuperLU's multiple minimum
/// degree on A + A', with the states that are linked to very many others put last.
std::vector<Id> minimum_degree_order(const SparseMatrix& pattern);

/// SuperLU, for one pattern whose values may change. One thread uses it at a time.
///
/// Row j of the matrices given here is *column* j of the system A. Every diagonal entry must be
/// stored, which rules out the structurally singular matrices that can crash SuperLU.
class SparseLu {
 public:
  /// Chooses the order of elimination, and refuses a matrix whose factors would pass the memory
  /// limit.
  SparseLu(const Context& context, const SparseMatrix& columns);
  SparseLu(const SparseLu&) = delete;
  SparseLu& operator=(const SparseLu&) = delete;
  ~SparseLu();

  /// Returns false if the matrix is singular or not finite.
  bool factor(const SparseMatrix& columns);

  /// Replaces b by the x of A x = b.
  void solve(std::span<double> b);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace mmsm
