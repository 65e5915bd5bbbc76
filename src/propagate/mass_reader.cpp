#include "propagate/mass_reader.h"

#include <algorithm>

#include "propagate/maps/exact_stepper.h"

namespace mmsm {
namespace {

constexpr Index snapshots_per_pass = 32;
constexpr Index most_snapshots = 8 * snapshots_per_pass;

template <class Snapshots>
const Snapshot* latest_by(const Snapshots& all, Index step) {
  const auto after = std::partition_point(all.begin(), all.end(),
                                          [&](const Snapshot& one) { return one.step <= step; });
  return after == all.begin() ? nullptr : &*std::prev(after);
}

}  // namespace

MassReader::MassReader(const Solution& solution)
    : solution_(solution), mass_(solution.last.mass.size()) {}

void MassReader::find_start(Index step) {
  while (!stack_.empty() && stack_.back().step > step) stack_.pop_back();
  if (std::ssize(stack_) > most_snapshots)
    stack_.erase(stack_.begin(), stack_.begin() + most_snapshots / 2);
  const auto is_later = [&](Index other) { return stack_.empty() || other > stack_.back().step; };
  for (const Snapshot* known :
       {step == solution_.steps() ? &solution_.last : nullptr, latest_by(solution_.kept, step),
        latest_by(solution_.checkpoints, step)}) {
    if (known != nullptr && is_later(known->step)) stack_.push_back(*known);
  }
  const Segment* const segment = solution_.trajectory.latest(static_cast<double>(step));
  if (segment == nullptr || !is_later(segment->last)) return;
  segment->output.at(segment->clock(static_cast<double>(segment->last)), mass_);
  clip_negative(mass_, true);
  stack_.push_back({segment->last, mass_});
}

const std::vector<double>& MassReader::at(const Context& context, double time) {
  if (solution_.trajectory.at(time, mass_)) {
    fill_ripples(std::span(mass_).subspan(solution_.model->states().first_class()));
    clip_negative(mass_, !solution_.conditions.hold_monomers);
    return mass_;
  }
  const auto step = static_cast<Index>(time);
  find_start(step);
  const Index count = step - stack_.back().step;
  if (count == 0) return stack_.back().mass;
  if (!matrices_) matrices_ = solution_.matrices();
  ExactStepper stepper(*matrices_->steps(), stack_.back());
  const Index spacing = (count + snapshots_per_pass - 1) / snapshots_per_pass;
  repeat_steps(context, "propagating", count, std::ssize(mass_), [&] {
    stepper.advance();
    if ((step - stepper.step()) % spacing == 0) stack_.push_back(stepper.snapshot());
  });
  return stack_.back().mass;
}

}  // namespace mmsm
