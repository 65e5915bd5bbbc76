#pragma once

#include "linalg/incomplete_lu.h"
#include "propagate/integrator/error_norm.h"

namespace mmsm {

/// Solves the equation of an implicit step by Newton's method. It keeps one factorisation over
/// many steps, until the further iterations that this takes have cost as much as a new one.
class Corrector {
 public:
  /// slope + a e = f(time, point + b e), for the correction e.
  struct Equation {
    double time = 0;
    double a = 0;
    double b = 0;
    std::vector<double> point;
    std::vector<double> slope;
  };

  explicit Corrector(OdeSystem& system);

  /// Returns false if it does not converge even with a new factorisation.
  bool solve(const Context& context, const Equation& equation, const ErrorNorm& norm,
             std::vector<double>& correction);

  /// For when the system has changed abruptly.
  void discard_factors() { shift_ = 0; }
  /// A factorisation that needs more multiplications than this fails.
  void limit_work(double work) { limits_.work = work; }

  /// Multiplications so far. They are counted, not timed, so that no result depends on the machine.
  [[nodiscard]] double work() const { return work_; }
  [[nodiscard]] Index factorisations() const { return factorisations_; }

 private:
  bool factor(const Context& context, const Equation& equation);
  void adapt_limits(double factor);
  /// Returns the number of iterations, or 0 if they do not converge.
  int iterate(const Equation& equation, const ErrorNorm& norm, std::vector<double>& correction);

  OdeSystem& system_;
  IncompleteLu lu_;
  IncompleteLu::Limits limits_;
  /// The factors are those of I - shift J. It is 0 if there are none.
  double shift_ = 0;
  Index steps_since_factoring_ = 0;
  double iteration_work_ = 0;
  double excess_work_ = 0;
  double work_ = 0;
  Index factorisations_ = 0;
  std::vector<double> point_;
  std::vector<double> update_;
};

}  // namespace mmsm
