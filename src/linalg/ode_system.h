#pragma once

#include <span>

#include "linalg/sparse.h"

namespace mmsm {

/// Equations y' = f(time, y), or the map y(time + 1) - y(time) = f(time, y(time)), in the form
/// that implicit methods need. An object serves one thread.
class OdeSystem : public Interface {
 public:
  enum class Unknown {
    /// A row vector that is never negative. Its errors are summed over the states.
    mass,
    /// The same, with a sum that stays as it is.
    conserved_mass,
    /// A column vector, such as an expected reward. Its error is the largest of any state.
    value
  };

  [[nodiscard]] virtual Unknown unknown() const = 0;
  /// Whether it is a map.
  [[nodiscard]] virtual bool discrete() const = 0;

  virtual void rate(double time, std::span<const double> y, std::span<double> change) = 0;
  /// For mass, row j holds the derivatives by y[j]. For values, column j does.
  virtual const SparseMatrix& jacobian(double time, std::span<const double> y) = 0;
  /// An order of the states in which the Jacobian's factors stay sparse.
  virtual std::span<const Id> elimination_order() = 0;

  /// How many masses at the end may ripple below 0, as those of size classes do.
  [[nodiscard]] virtual Id signed_masses() const { return 0; }

  /// How much each state's value counts in the error, from 0 to 1. Empty counts all in full.
  virtual std::span<const double> importance(double /*time*/) { return {}; }
};

}  // namespace mmsm
