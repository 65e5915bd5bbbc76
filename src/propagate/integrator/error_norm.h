#pragma once

#include <span>
#include <vector>

#include "linalg/ode_system.h"

namespace mmsm {

/// Measures a step's error as a share of what the tolerance allows it.
class ErrorNorm {
 public:
  /// `tolerance` is for a whole solution: summed over the states for mass, and for values the
  /// largest of any state, relative to the largest value.
  ErrorNorm(OdeSystem::Unknown unknown, double tolerance);

  /// Sets the scale from the solution `y`. `importance` is as OdeSystem gives it.
  void scale_to(std::span<const double> y, std::span<const double> importance = {});

  /// Infinite if an entry is not a number.
  [[nodiscard]] double operator()(std::span<const double> error) const;

 private:
  bool of_mass_;
  double tolerance_;
  double step_tolerance_;
  double sum_weight_ = 0;
  std::vector<double> weights_;
};

}  // namespace mmsm
