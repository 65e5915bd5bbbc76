#pragma once

#include <functional>
#include <memory>

#include "linalg/sparse.h"
#include "linalg/state_vector.h"
#include "models/conditions.h"

namespace mmsm {

/// For each entry of a matrix that stores its whole diagonal, the entry of the same row to which
/// its value moves.
using Redirect = std::function<std::vector<Index>(const SparseMatrix&)>;

/// Moves the values of `matrix` as `redirect` says.
void apply_redirect(const Redirect& redirect, SparseMatrix& matrix);

class StepMatrices;

/// Given the distribution, how does a subunit go from state to state? An object holds the selected
/// matrix and scratch space, and serves one thread.
class MatrixSource : public Interface {
 public:
  /// `time` is in steps.
  virtual void select(double time, std::span<const double> mass) = 0;
  /// For a discrete model, the chances in one step, whose rows sum to 1. In continuous time, the
  /// generator: rates per step, whose rows sum to 0. It lasts until the next call.
  [[nodiscard]] virtual const SparseMatrix& matrix() = 0;
  [[nodiscard]] virtual Blend blend() const { return {-1, -1, 0}; }

  /// Has an entry above zero wherever any of the matrices may.
  [[nodiscard]] virtual SparseMatrix graph() const = 0;
  /// The same with entries redirected. Each bin decides that for itself. A generator decides it
  /// once, at the distribution `typical`, so that it stays smooth in time.
  [[nodiscard]] virtual std::unique_ptr<MatrixSource> redirected(
      const Redirect& redirect, std::span<const double> typical) const = 0;

  /// Null in continuous time.
  [[nodiscard]] virtual StepMatrices* steps() { return nullptr; }
};

/// The matrices of a discrete model, for taking many steps. The monomer fraction alone decides
/// them, so a backward pass can store that instead of the distribution.
class StepMatrices : public MatrixSource {
 public:
  [[nodiscard]] StepMatrices* steps() final { return this; }

  [[nodiscard]] virtual double fraction_of(const StateVector& mass) const = 0;
  virtual void select_fraction(double fraction) = 0;

  /// y = x P and y = P x for the selected matrix. They may rearrange x.
  virtual void forward(StateVector& x, StateVector& y) = 0;
  virtual void backward(StateVector& x, StateVector& y) = 0;
  /// The next state of a walk, for a random number in [0, 1).
  [[nodiscard]] virtual Id draw(Id state, double uniform) const = 0;
};

}  // namespace mmsm
