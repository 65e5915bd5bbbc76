#include "propagate/integrator/corrector.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

constexpr int most_iterations = 7;
/// What may be left of Newton's error, as a share of the error that a step is allowed.
constexpr double newton_tolerance = 0.1;
/// The factors leave out a transition whose chance in a step is below the first, or whose share of
/// its state's is below the second. Both shrink where that slows Newton's method.
constexpr IncompleteLu::Limits loosest_limits{1e-2, 1e-3};
/// Factors serve steps that are up to this many times longer or shorter than their own.
constexpr double shift_range = 2;
constexpr Index most_steps_per_factorisation = 50;

/// Nothing damps rounding in the total mass, and a long step multiplies it.
void remove_drift(std::span<double> update, std::span<const double> mass) {
  double drift = 0;
  double total = 0;
  for (std::size_t i = 0; i < mass.size(); ++i) {
    drift += update[i];
    total += mass[i];
  }
  drift /= total;
  for (std::size_t i = 0; i < mass.size(); ++i) update[i] -= drift * mass[i];
}

}  // namespace

Corrector::Corrector(OdeSystem& system)
    : system_(system), lu_(system.elimination_order()), limits_(loosest_limits) {}

bool Corrector::factor(const Context& context, const Equation& equation) {
  const SparseMatrix& jacobian = system_.jacobian(equation.time, equation.point);
  const double shift = equation.b / equation.a;
  const bool factored = lu_.factor(context, jacobian, shift, limits_);
  shift_ = factored ? shift : 0;
  iteration_work_ =
      static_cast<double>(jacobian.stored() + lu_.fill() + Index{8} * jacobian.size());
  work_ += lu_.work();
  excess_work_ = 0;
  steps_since_factoring_ = 0;
  ++factorisations_;
  return factored;
}

int Corrector::iterate(const Equation& equation, const ErrorNorm& norm,
                       std::vector<double>& correction) {
  const std::size_t size = equation.point.size();
  correction.assign(size, 0.0);
  point_ = equation.point;
  update_.resize(size);
  // With factors of another shift, this splits the error between the stiff and the slow
  // components, as in CVODE (Hindmarsh and others, 2005).
  const double scale = 2 / (equation.a + equation.b / shift_);
  double earlier = 0;
  for (int iteration = 1; iteration <= most_iterations; ++iteration) {
    work_ += iteration_work_;
    system_.rate(equation.time, point_, update_);
    for (std::size_t i = 0; i < size; ++i)
      update_[i] = scale * (update_[i] - equation.slope[i] - equation.a * correction[i]);
    system_.unknown() == OdeSystem::Unknown::value ? lu_.solve_right(update_)
                                                   : lu_.solve_left(update_);
    if (system_.unknown() == OdeSystem::Unknown::conserved_mass) remove_drift(update_, point_);
    for (std::size_t i = 0; i < size; ++i) {
      correction[i] += update_[i];
      point_[i] = equation.point[i] + equation.b * correction[i];
    }
    const double length = norm(update_);
    if (length < 0.1 * newton_tolerance) return iteration;
    if (iteration > 1) {
      const double ratio = length / earlier;
      if (ratio < 1 && length * ratio / (1 - ratio) < newton_tolerance) return iteration;
      if (!(ratio < (iteration == 2 ? 2 : 0.9))) break;
    }
    earlier = length;
  }
  return 0;
}

void Corrector::adapt_limits(double factor) {
  limits_.relative = std::clamp(factor * limits_.relative, 1e-20, loosest_limits.relative);
  limits_.absolute = std::clamp(factor * limits_.absolute, 1e-4, loosest_limits.absolute);
}

bool Corrector::solve(const Context& context, const Equation& equation, const ErrorNorm& norm,
                      std::vector<double>& correction) {
  if (equation.b == 0) {  // One step of a map, which is explicit.
    correction.resize(equation.point.size());
    system_.rate(equation.time, equation.point, correction);
    for (std::size_t i = 0; i < correction.size(); ++i)
      correction[i] = (correction[i] - equation.slope[i]) / equation.a;
    return true;
  }
  const double shift = equation.b / equation.a;
  bool fresh = shift > shift_range * shift_ || shift_range * shift < shift_ ||
               excess_work_ > lu_.work() || ++steps_since_factoring_ > most_steps_per_factorisation;
  for (int refinements = 0;; fresh = true) {
    if (fresh && !factor(context, equation)) return false;
    const int iterations = iterate(equation, norm, correction);
    // Slow convergence on new factors means that too much was dropped.
    if (fresh) adapt_limits(iterations == 0 || iterations > 4 ? 0.1 : iterations > 2 ? 1 : 2);
    if (iterations > 0) {
      excess_work_ += std::max(0, iterations - 2) * iteration_work_;
      return true;
    }
    if (fresh && refinements++ > 0) return false;
  }
}

}  // namespace mmsm
