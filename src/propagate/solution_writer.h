#pragma once

#include "propagate/propagator.h"
#include "propagate/solution.h"

namespace mmsm {

/// Carries a solution forward from its last step. On the way it sets checkpoints, and notes how
/// well the data supports it.
class SolutionWriter final : Propagator::Observer {
 public:
  /// `horizon` is as far as it may go.
  SolutionWriter(Solution& solution, Index horizon);

  /// Afterwards the solution ends at `end`.
  void advance(const Context& context, Index end);

  [[nodiscard]] Index exact_steps() const { return propagator_->exact_steps(); }

 private:
  void after_exact_step(ExactStepper& stepper) override;
  void after_stride(const Segment& segment, Index from, const Snapshot& reached) override;

  /// Whether a checkpoint is due after this much more work, in exact steps.
  bool checkpoint_due(Index work);
  void add_checkpoint(Snapshot snapshot);
  void judge_range(Index step, double fraction);

  Solution& solution_;
  std::unique_ptr<SamplingJudge> judge_;
  std::unique_ptr<Propagator> propagator_;
  /// The segments that the solution had before.
  Index earlier_segments_;
  Selection monomers_;
  Coverage::Step support_;
};

}  // namespace mmsm
