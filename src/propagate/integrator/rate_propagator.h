#pragma once

#include "propagate/propagator.h"

namespace mmsm {

/// Integrates rate equations, with a new segment after each intervention or stage.
class RatePropagator final : public Propagator {
 public:
  RatePropagator(const Model& model, const Conditions& conditions, Accuracy accuracy,
                 const Snapshot& start, Index horizon, std::unique_ptr<RateLaw> law);

 private:
  /// The law, with the time kept short of the stop, where the next stage's rates begin.
  class BeforeStop final : public OdeSystem {
   public:
    BeforeStop(RateLaw& law, const Index& stop) : law_(law), stop_(stop) {}

    [[nodiscard]] Unknown unknown() const override { return law_.unknown(); }
    [[nodiscard]] Id signed_masses() const override { return law_.signed_masses(); }
    [[nodiscard]] bool discrete() const override { return false; }
    void rate(double time, std::span<const double> mass, std::span<double> change) override {
      law_.rate(limited(time), mass, change);
    }
    const SparseMatrix& jacobian(double time, std::span<const double> mass) override {
      return law_.jacobian(limited(time), mass);
    }
    std::span<const Id> elimination_order() override { return law_.elimination_order(); }

   private:
    [[nodiscard]] double limited(double time) const {
      return std::min(time, std::nextafter(static_cast<double>(stop_), 0.0));
    }

    RateLaw& law_;
    const Index& stop_;
  };

  void restart(std::span<const double> mass);
  void extend_segment(const Context& context) override;
  void leave_segment() override;

  const Model& model_;
  const Conditions& conditions_;
  Index horizon_;
  Index most_nodes_;
  /// Where the open segment must end.
  Index stop_ = 0;
  std::unique_ptr<RateLaw> law_;
  BeforeStop system_;
  BdfStepper stepper_;
};

/// Applies the dilutions and additions that are due at the snapshot's step.
void intervene(const Model& model, const Conditions& conditions, Snapshot& snapshot);

}  // namespace mmsm
