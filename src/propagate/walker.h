#pragma once

#include "models/dynamics.h"

namespace mmsm {

/// Takes exact steps of the forward equation. The dynamics always has the matrix of the current
/// step selected. From the same snapshot, a walk repeats to the bit.
class Walker {
 public:
  Walker(Dynamics& dynamics, const Snapshot& start);

  [[nodiscard]] Index step() const { return step_; }
  [[nodiscard]] StateVector& mass() { return mass_; }
  [[nodiscard]] std::span<const double> setting() const { return setting_; }
  [[nodiscard]] Snapshot snapshot() const { return {step_, mass_.by_state()}; }

  void advance();
  /// Takes on a later distribution that was reached some other way.
  void jump(const Snapshot& later);

 private:
  void select_matrix();

  Dynamics& dynamics_;
  Index step_;
  StateVector mass_;
  StateVector next_;
  std::vector<double> setting_;
};

/// Calls `step()` `count` times with denormals flushed, and reports progress in between.
void repeat_steps(const Context& context, const char* stage, Index count, Index states,
                  const std::function<void()>& step);

}  // namespace mmsm
