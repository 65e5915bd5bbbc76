#include "propagate/propagator.h"

#include <algorithm>
#include <cmath>

#include "propagate/integrator/rate_propagator.h"
#include "propagate/maps/map_propagator.h"

namespace mmsm {

void Propagator::advance(const Context& context, Index end, Observer* observer) {
  const Index start = step_;
  for (Index moves = 0; step_ < end; ++moves) {
    if (!segment_) {
      step_exactly(context.part_of(step_ - start, 0, end - start), end, observer);
      continue;
    }
    if (moves % 8 == 0) {
      context.progress("propagating",
                       static_cast<double>(step_ - start) / static_cast<double>(end - start));
    }
    if (segment_->last == step_) extend_segment(context);
    const std::shared_ptr<const Segment> crossed = segment_;
    const Index from = std::exchange(step_, std::min(end, crossed->last));
    if (segment_complete_ && step_ == crossed->last) leave_segment();
    if (observer != nullptr && step_ > from) observer->after_stride(*crossed, from, snapshot());
  }
}

Snapshot Propagator::snapshot() const {
  Snapshot now{step_, std::vector<double>(segment_->output.node(0).size())};
  segment_->output.at(segment_->clock(static_cast<double>(step_)), now.mass);
  fill_ripples(std::span(now.mass).subspan(first_class_));
  clip_negative(now.mass, conserved_);
  return now;
}

void Propagator::open_segment() {
  segment_ = std::make_shared<Segment>(Segment{step_, step_, {}});
  segment_complete_ = false;
  trajectory_.segments.push_back(segment_);
}

void Propagator::add_node(const Context& context, const BdfStepper& stepper) {
  stored_bytes_ += 64 + static_cast<double>(stepper.values().size_bytes());
  context.require_memory(stored_bytes_, "the trajectory (raise the tolerance)");
  segment_->output.add(stepper.time(), stepper.order(), stepper.values());
  segment_->last = segment_->first + static_cast<Index>(stepper.time());
}

std::unique_ptr<Propagator> make_propagator(const Model& model, const Conditions& conditions,
                                            Accuracy accuracy, const Snapshot& start, Index horizon,
                                            std::unique_ptr<RateLaw> law) {
  if (!law) law = model.rate_law(conditions);
  if (law->discrete()) {
    return std::make_unique<MapPropagator>(model, conditions, accuracy, start, horizon,
                                           std::move(law));
  }
  return std::make_unique<RatePropagator>(model, conditions, accuracy, start, horizon,
                                          std::move(law));
}

}  // namespace mmsm
