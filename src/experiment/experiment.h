#pragma once

#include "experiment/fit_parameters.h"
#include "experiment/signal_curve.h"

namespace mmsm {

/// The coordinate of each parameter of a fit.
using Coordinates = std::vector<double>;
/// One for each sample.
using Curves = std::vector<SignalCurve>;

/// Measurements, and what a model makes of them.
class Experiment {
 public:
  struct Point : Reading {
    Index sample;
    Index curve;
  };
  /// A sample as the model sees it.
  struct Mixed {
    std::vector<double> start;
    Setting setting;
    /// Its total concentration, in the data's numbers and in the signal's unit.
    double total;
    double amount;
    /// Of its last reading, and the highest less the lowest of them, or more if it hardly moves.
    double last_time = 0;
    double range = 0;
  };

  Experiment(const Context& context, std::shared_ptr<const MassActionModel> of,
             Measurements measured, const FitOptions& options);

  [[nodiscard]] Coordinates start() const;
  [[nodiscard]] Shift shift_at(const Coordinates& at) const;
  /// As a ratio to c0.
  [[nodiscard]] double concentration(const Coordinates& at, Index sample) const;
  /// The model's step at a time of the data.
  [[nodiscard]] static double step_at(const Coordinates& at, double time);
  /// What the model's signal is multiplied by, and what is then added.
  [[nodiscard]] double gain(const Coordinates& at, Index sample) const;
  [[nodiscard]] double offset(const Coordinates& at, Index curve) const;
  /// The parameter that is a curve's own baseline, or else the common one.
  [[nodiscard]] Index baseline_of(Index curve) const;

  /// For each of the coordinates. With a `horizon` of NaN they go somewhat past the last readings.
  [[nodiscard]] std::vector<Curves> solve(const Context& context, std::span<const Coordinates> all,
                                          double tolerance, double horizon = missing) const;
  /// By point. NaN where a curve does not reach.
  [[nodiscard]] std::vector<double> predicted(const Coordinates& at, const Curves& curves) const;

  /// Solves this one from now on. It has the same single reactions and rules, and any size classes.
  void solve_with(const Context& context, std::shared_ptr<const MassActionModel> stand_in);

  std::shared_ptr<const MassActionModel> model;
  Measurements data;
  std::string signal;
  std::vector<FitParameter> parameters;
  /// By curve and then by time.
  std::vector<Point> points;
  std::vector<Mixed> samples;

 private:
  [[nodiscard]] std::vector<double> constants_at(const Shift& shift, Index sample) const;

  Index first_baseline_ = 0;
  std::shared_ptr<const MassActionModel> solved_;
  Yield yield_;
  std::vector<double> constants_;
  std::vector<Index> rows_;
};

}  // namespace mmsm
