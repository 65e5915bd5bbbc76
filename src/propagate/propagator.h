#pragma once

#include "models/model.h"
#include "propagate/integrator/accuracy.h"
#include "propagate/integrator/bdf_stepper.h"
#include "propagate/integrator/dense_solution.h"
#include "propagate/maps/exact_stepper.h"

namespace mmsm {

/// Moves a distribution forward, up to a horizon. Where it stops on the way does not change the
/// steps that it takes.
class Propagator : public Interface {
 public:
  class Observer : public Interface {
   public:
    virtual void after_exact_step(ExactStepper& stepper) = 0;
    /// After the steps from `from` to `reached`, which `segment` holds.
    virtual void after_stride(const Segment& segment, Index from, const Snapshot& reached) = 0;
  };

  /// Goes to step `end`, which is not past the horizon.
  void advance(const Context& context, Index end, Observer* observer = nullptr);

  [[nodiscard]] Index step() const { return step_; }
  [[nodiscard]] virtual Snapshot snapshot() const;
  [[nodiscard]] const DenseSolution& trajectory() const { return trajectory_; }
  [[nodiscard]] virtual Index exact_steps() const { return 0; }
  /// The size of any chatter (see RateLaw) that came after a stride, or was averaged. Its phase
  /// hangs on the last digits, so it limits the accuracy.
  [[nodiscard]] virtual double chatter() const { return 0; }

 protected:
  Propagator(const Model& model, const Conditions& conditions, Index step)
      : step_(step),
        conserved_(!conditions.hold_monomers),
        first_class_(model.states().first_class()) {}

  /// Opens a segment at the current step, with no nodes yet.
  void open_segment();
  /// Adds the stepper's last step to the open segment.
  void add_node(const Context& context, const BdfStepper& stepper);

  /// Takes one step of the integrator.
  virtual void extend_segment(const Context& context) = 0;
  /// At the last step of a segment that is complete.
  virtual void leave_segment() = 0;
  /// While no segment is open.
  virtual void step_exactly(const Context& /*context*/, Index /*end*/, Observer* /*observer*/) {}

  Index step_;
  std::shared_ptr<Segment> segment_;
  bool segment_complete_ = false;

 private:
  bool conserved_;
  Id first_class_;
  DenseSolution trajectory_;
  double stored_bytes_ = 0;
};

/// The model and the conditions must outlive it. `law`, if given, replaces the model's own rate
/// equations.
std::unique_ptr<Propagator> make_propagator(const Model& model, const Conditions& conditions,
                                            Accuracy accuracy, const Snapshot& start, Index horizon,
                                            std::unique_ptr<RateLaw> law = nullptr);

}  // namespace mmsm
