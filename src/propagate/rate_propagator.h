#pragma once

#include "propagate/propagator.h"

namespace mmsm {

/// Integrates rate equations, with a new segment after each intervention.
class RatePropagator final : public Propagator {
 public:
  RatePropagator(const Model& model, const Conditions& conditions, Accuracy accuracy,
                 const Snapshot& start, Index horizon, std::unique_ptr<RateLaw> law);

 private:
  void restart(std::span<const double> mass);
  void extend_segment(const Context& context) override;
  void leave_segment() override;

  const Model& model_;
  const Conditions& conditions_;
  Index horizon_;
  std::unique_ptr<RateLaw> law_;
  BdfStepper stepper_;
  /// Where the open segment must end.
  Index stop_ = 0;
};

/// Applies the dilutions and additions that are due at the snapshot's step, if there are any.
bool intervene(const Model& model, const Conditions& conditions, Snapshot& snapshot);

}  // namespace mmsm
