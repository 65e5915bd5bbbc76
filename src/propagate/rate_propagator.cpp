#include "propagate/rate_propagator.h"

#include <algorithm>
#include <numeric>

namespace mmsm {

RatePropagator::RatePropagator(const Model& model, const Conditions& conditions, Accuracy accuracy,
                               const Snapshot& start, Index horizon, std::unique_ptr<RateLaw> law)
    : Propagator(conditions, start.step),
      model_(model),
      conditions_(conditions),
      horizon_(horizon),
      law_(std::move(law)),
      stepper_(*law_, accuracy.integration()) {
  restart(start.mass);
}

void RatePropagator::restart(std::span<const double> mass) {
  open_segment();
  segment_->output.add(0, 0, mass);
  stepper_.start(mass, static_cast<double>(step_));
  stop_ = horizon_;
  for (const Intervention& change : conditions_.interventions) {
    if (change.step > step_) stop_ = std::min(stop_, change.step);
  }
}

void RatePropagator::extend_segment(const Context& context) {
  const bool advanced = stepper_.advance(context, static_cast<double>(stop_ - segment_->first));
  const std::span<const double> mass = stepper_.values();
  const bool held = conditions_.hold_monomers;
  if (!advanced || (held && std::accumulate(mass.begin(), mass.end(), 0.0) > 1e100)) {
    fail(Fault::numerical, "the rate equations cannot be followed past step {}: {}", step_,
         held ? "with the monomer held, the clusters multiply without bound"
              : "a reaction is too fast at this concentration; try --prune 2");
  }
  add_node(context, stepper_);
  segment_complete_ = segment_->last == stop_;
}

void RatePropagator::leave_segment() {
  Snapshot now = snapshot();
  if (intervene(model_, conditions_, now)) restart(now.mass);
}

bool intervene(const Model& model, const Conditions& conditions, Snapshot& snapshot) {
  bool any = false;
  for (const Intervention& change : conditions.interventions) {
    if (change.step != snapshot.step) continue;
    any = true;
    for (double& value : snapshot.mass) value /= change.dilution;
    for (const Id monomer : model.states().monomers()) {
      snapshot.mass[monomer] +=
          model.basis().start[monomer] * change.added / conditions.concentration;
    }
  }
  return any;
}

}  // namespace mmsm
