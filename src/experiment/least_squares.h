#pragma once

#include "experiment/experiment.h"

namespace mmsm {

/// Coordinates, and how well they do.
struct FitTrial {
  Coordinates at;
  Curves curves = {};
  /// By point.
  std::vector<double> predicted = {};
  /// The squares of the residuals over their errors, and of the coordinates over their priors'
  /// widths. It is infinite if the equations cannot be followed.
  double cost = infinity;
};

/// The posterior of a fit for given errors of the readings, and the way to its peak (Levenberg and
/// Marquardt's method).
class LeastSquares {
 public:
  /// By free parameter: the derivative of each point.
  using Slopes = std::vector<std::vector<double>>;

  /// The experiment must outlive it, and keep its parameters. `errors` is by point.
  LeastSquares(const Experiment& experiment, std::vector<double> errors, double tolerance);

  /// The places of the free parameters.
  [[nodiscard]] const std::vector<Index>& free() const { return free_; }

  [[nodiscard]] FitTrial trial(const Context& context, Coordinates at) const;
  /// Central differences cost twice as much, and tell a number that has no effect of its own.
  [[nodiscard]] Slopes slopes(const Context& context, const FitTrial& trial, bool central) const;
  /// Half the second derivatives of the cost among the free parameters, by rows.
  [[nodiscard]] std::vector<double> precision(const Slopes& slopes) const;

  /// Lowers the cost in at most `rounds`, and returns whether that reached the peak. It leaves the
  /// free parameter number `held` alone.
  bool minimise(const Context& context, FitTrial& best, Index rounds, Index held = -1) const;
  /// The same with slopes from nearby, which saves nearly all the work.
  bool settle(const Context& context, FitTrial& best, const Slopes& slopes, Index held) const;

 private:
  enum class Outcome : char { peak, better, stuck };

  [[nodiscard]] std::vector<double> descent(const Slopes& slopes, const FitTrial& trial) const;
  /// It raises `damping` until a step gains, at most `attempts` times.
  Outcome step(const Context& context, FitTrial& best, const Slopes& slopes, Index held,
               double& damping, int attempts) const;

  const Experiment& experiment_;
  std::vector<double> errors_;
  double tolerance_;
  std::vector<Index> free_;
};

}  // namespace mmsm
