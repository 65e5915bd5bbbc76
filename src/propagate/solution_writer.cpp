#include "propagate/solution_writer.h"

#include <algorithm>

namespace mmsm {
namespace {

constexpr Index most_checkpoints = 128;

}  // namespace

SolutionWriter::SolutionWriter(Solution& solution, Index horizon)
    : solution_(solution),
      judge_(solution.model->judge(solution.conditions)),
      propagator_(make_propagator(*solution.model, solution.conditions, solution.accuracy,
                                  solution.last, horizon)),
      earlier_segments_(std::ssize(solution.trajectory.segments)),
      monomers_{"", solution.model->states().monomers()},
      support_(judge_->support(StateVector(solution.last.mass))) {
  if (solution.steps() > 0 || horizon == 0) return;
  judge_range(0, monomers_.sum(solution.last.mass));
  solution.coverage.add(support_, 1);
}

void SolutionWriter::advance(const Context& context, Index end) {
  propagator_->advance(context, end, this);
  solution_.last = propagator_->snapshot();
  solution_.coverage.chatter = std::max(solution_.coverage.chatter, propagator_->chatter());
  const auto& segments = propagator_->trajectory().segments;
  auto& all = solution_.trajectory.segments;
  all.insert(all.end(), segments.begin() + (std::ssize(all) - earlier_segments_), segments.end());
}

void SolutionWriter::judge_range(Index step, double fraction) {
  solution_.lowest_fraction = std::min(solution_.lowest_fraction, fraction);
  Coverage& coverage = solution_.coverage;
  if (coverage.left_range_at >= 0 || judge_->well_sampled(fraction)) return;
  coverage.left_range_at = step;
  coverage.left_range_fraction = fraction;
}

void SolutionWriter::after_exact_step(ExactStepper& stepper) {
  const Index step = stepper.step();
  judge_range(step, stepper.monomer_fraction());
  if (checkpoint_due(1)) add_checkpoint(stepper.snapshot());
  // A step's coverage costs about as much as a step and soon changes slowly, so it is then sampled.
  // The interval is odd, to see both sides of a solution that alternates between two bins.
  constexpr Index every = 63;
  const Index weight = step < 64 * every ? 1 : step % every == 0 ? every : 0;
  if (weight == 0) return;
  support_ = judge_->support(stepper.mass());
  solution_.coverage.add(support_, static_cast<double>(weight));
}

void SolutionWriter::after_stride(const Segment& segment, Index from, const Snapshot& reached) {
  const auto fraction_at = [&](Index step) {
    return segment.output.sum_at(segment.clock(static_cast<double>(step)), monomers_.states);
  };
  if (solution_.coverage.left_range_at < 0) {
    const std::optional<Index> outside = first_step_where(
        from, reached.step, [&](Index step) { return !judge_->well_sampled(fraction_at(step)); });
    if (outside) judge_range(*outside, fraction_at(*outside));
  }
  judge_range(reached.step, monomers_.sum(reached.mass));
  const Index length = reached.step - from;
  // A stride is worth as much as the exact steps that cost the same.
  if (checkpoint_due(std::min<Index>(length, 64))) add_checkpoint(reached);
  solution_.coverage.add(support_, static_cast<double>(length) / 2);
  support_ = judge_->support(StateVector(reached.mass));
  solution_.coverage.add(support_, static_cast<double>(length) / 2);
}

bool SolutionWriter::checkpoint_due(Index work) {
  solution_.work_since_checkpoint += work;
  return solution_.work_since_checkpoint >= solution_.checkpoint_spacing;
}

void SolutionWriter::add_checkpoint(Snapshot snapshot) {
  std::vector<Checkpoint>& all = solution_.checkpoints;
  all.push_back({std::move(snapshot), solution_.lowest_fraction});
  solution_.work_since_checkpoint = 0;
  if (std::ssize(all) <= most_checkpoints) return;
  solution_.checkpoint_spacing *= 2;
  for (std::size_t i = 2; i < all.size(); i += 2) all[i / 2] = std::move(all[i]);
  all.resize((all.size() + 1) / 2);
}

}  // namespace mmsm
