#pragma once

#include "core/context.h"
#include "models/matrix_source.h"

namespace mmsm {

/// Takes exact steps of a discrete model. The matrix of the current step is always the selected
/// one. From the same snapshot, the steps repeat to the bit.
class ExactStepper {
 public:
  ExactStepper(StepMatrices& matrices, const Snapshot& start);

  [[nodiscard]] Index step() const { return step_; }
  [[nodiscard]] StateVector& mass() { return mass_; }
  [[nodiscard]] double monomer_fraction() const { return fraction_; }
  [[nodiscard]] Snapshot snapshot() const { return {step_, mass_.by_state()}; }

  void advance();

 private:
  StepMatrices& matrices_;
  Index step_;
  StateVector mass_;
  StateVector next_;
  double fraction_;
};

/// Calls `step()` `count` times with denormals flushed, and reports progress in between.
void repeat_steps(const Context& context, const char* stage, Index count, Index states,
                  const std::function<void()>& step);

}  // namespace mmsm
