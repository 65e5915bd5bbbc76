#pragma once

#include "core/states.h"
#include "linalg/sparse.h"

namespace mmsm {

/// How much of the mass that starts at one size has that size again after a few steps of a matrix.
///
/// Stepping a whole vector for each size would be quadratic in the size of the model, so only the
/// states that the mass reaches are followed. Through a *hub*, a state with a very long row such as
/// the monomer's, it would soon reach them all. What becomes of a hub's mass is therefore worked
/// out once, for all sizes.
class SizeRetention {
 public:
  /// The states and the matrix must outlive it.
  SizeRetention(const StateSpace& states, const SparseMatrix& matrix, Index steps);

  /// `start` holds states of one size, with their masses.
  double retained(std::vector<SparseMatrix::Entry> start);

 private:
  const StateSpace& states_;
  const SparseMatrix& matrix_;
  Index steps_;
  /// By state; for a hub, by the steps left less one, and then by size. Empty for other states.
  std::vector<std::vector<std::vector<double>>> fates_;
  /// Scratch: each state's place among those reached, or -1.
  std::vector<Id> places_;
};

}  // namespace mmsm
