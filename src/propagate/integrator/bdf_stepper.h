#pragma once

#include <array>

#include "propagate/integrator/corrector.h"
#include "propagate/integrator/dense_output.h"

namespace mmsm {

/// The backward differentiation formulas (BDF) of orders 1 to 5, with variable coefficients, in
/// divided differences (Hairer, Norsett and Wanner, Solving Ordinary Differential Equations I,
/// section III.5).
///
/// A step makes the polynomial p through the newest nodes satisfy p'(t) = f(p(t)) at the new one.
/// For a map it asks p(t) - p(t - 1) = f(p(t - 1)) instead, and takes whole steps. A step of
/// length 1 is then exact, and a longer one is called a *stride*.
class BdfStepper {
 public:
  /// The nodes that resume() takes.
  static constexpr int history_size = DenseOutput::highest_order + 2;

  /// `tolerance` is as for ErrorNorm.
  BdfStepper(OdeSystem& system, double tolerance);

  /// Starts at order 1. Its own clock reads 0 when the system's reads `origin`.
  void start(std::span<const double> y, double origin = 0);
  /// Starts at the highest order from `history_size` nodes that are `spacing` apart, of which the
  /// last is at time 0.
  void resume(std::span<const std::vector<double>> history, double spacing, double origin = 0);

  /// Takes one step of at most `longest`, and not past `end`. Returns false, and stays where it
  /// is, if that needs a step below `shortest` or one that the clock cannot resolve.
  bool advance(const Context& context, double end, double shortest = 0, double longest = infinity);

  [[nodiscard]] double time() const { return times_[0]; }
  [[nodiscard]] std::span<const double> values() const { return differences_[0]; }
  /// Of the last step.
  [[nodiscard]] int order() const { return used_order_; }
  [[nodiscard]] Corrector& corrector() { return corrector_; }

 private:
  /// Sets the prediction and the equation for a step to `time`.
  void predict(double time);
  /// Returns the error of a step to `time`, which is infinite if Newton's method fails.
  double attempt(const Context& context, double time);
  void add_node(double time, std::vector<double>& y);
  /// The step that is expected to use a safe share of the allowed error.
  [[nodiscard]] double best_length(int order) const;
  void choose_next(double length);

  OdeSystem& system_;
  ErrorNorm norm_;
  Corrector corrector_;
  /// The newest first. Difference j is over the nodes 0 to j.
  std::array<double, history_size> times_{};
  std::array<std::vector<double>, history_size> differences_;
  double origin_ = 0;
  double total_ = 0;
  int nodes_ = 0;
  int order_ = 1;
  int used_order_ = 1;
  double length_ = 1;
  int steps_since_change_ = 0;
  Corrector::Equation equation_;
  std::vector<double> next_;
  std::vector<double> correction_;
};

}  // namespace mmsm
