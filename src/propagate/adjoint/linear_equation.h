#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// A linear equation whose matrix A follows a solution: y' = A y for values and y' = y A for mass,
/// in the direction from `from` to `to`. For a discrete model, y' is the change in one step.
struct LinearEquation {
  Index from = 0;
  Index to = 0;
  /// A, at a time and the distribution there.
  std::function<const SparseMatrix&(double time, std::span<const double> mass)> matrix;
  OdeSystem::Unknown unknown = OdeSystem::Unknown::value;
  std::span<const Id> elimination_order = {};

  /// The rest is optional. This one changes y on passing an intervention, as it is about to.
  std::function<void(const Intervention&, std::span<double> y)> intervene = {};
  /// Sets what OdeSystem::importance() gives.
  std::function<void(std::span<const double> mass, std::vector<double>& weights)> importance = {};
  /// The integration ends once no value is larger than this.
  double negligible = -1;
};

/// Integrates from `y` at the equation's first step, to the solution's tolerance.
DenseSolution integrate_along(const Context& context, const char* stage, const Solution& solution,
                              const LinearEquation& equation, std::vector<double> y);

}  // namespace mmsm
