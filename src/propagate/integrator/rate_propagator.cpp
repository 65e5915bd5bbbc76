#include "propagate/integrator/rate_propagator.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/limits.h"
#include "models/mixture.h"

namespace mmsm {
namespace {

/// Rules far from any in nature, as in a wild draw, can keep the steps tiny for ever. This is
/// several times what a front needs to pass through every class.
Index most_nodes(const StateSpace& states, double tolerance) {
  if (!states.has_classes()) return limits::steps;
  return std::llround((3000.0 + 30 * states.count()) *
                      std::max(1.0, std::pow(1e-6 / tolerance, 0.25)));
}

}  // namespace

RatePropagator::RatePropagator(const Model& model, const Conditions& conditions, Accuracy accuracy,
                               const Snapshot& start, Index horizon, std::unique_ptr<RateLaw> law)
    : Propagator(model, conditions, start.step),
      model_(model),
      conditions_(conditions),
      horizon_(horizon),
      most_nodes_(most_nodes(model.states(), accuracy.integration())),
      law_(std::move(law)),
      system_(*law_, stop_),
      stepper_(system_, accuracy.integration()) {
  restart(start.mass);
}

void RatePropagator::restart(std::span<const double> mass) {
  open_segment();
  segment_->output.add(0, 0, mass);
  stop_ = horizon_;
  for (const Index jump : conditions_.jumps()) {
    if (jump > step_) stop_ = std::min(stop_, jump);
  }
  stepper_.start(mass, static_cast<double>(step_));
}

void RatePropagator::extend_segment(const Context& context) {
  const bool advanced = stepper_.advance(context, static_cast<double>(stop_ - segment_->first));
  const std::span<const double> mass = stepper_.values();
  const bool held = conditions_.hold_monomers;
  if (!advanced || (held && std::accumulate(mass.begin(), mass.end(), 0.0) > 1e100)) {
    fail(Fault::numerical, "the rate equations cannot be followed past step {}: {}", step_,
         held ? "with the monomer held, the clusters multiply without bound"
              : "a reaction is too fast at this concentration; try `prune = 2`");
  }
  if (std::ssize(segment_->output.times()) > most_nodes_) {
    fail(Fault::numerical,
         "the rate equations cannot be followed past step {}: the largest clusters grow too "
         "abruptly for the size classes",
         step_);
  }
  add_node(context, stepper_);
  segment_complete_ = segment_->last == stop_;
}

void RatePropagator::leave_segment() {
  Snapshot now = snapshot();
  intervene(model_, conditions_, now);
  if (std::ranges::count(conditions_.jumps(), step_) > 0) restart(now.mass);
}

void intervene(const Model& model, const Conditions& conditions, Snapshot& snapshot) {
  for (const Intervention& change : conditions.interventions) {
    if (change.step != snapshot.step) continue;
    const std::vector<double> monomers = monomers_of_type(model.basis(), change.type);
    for (std::size_t state = 0; state < monomers.size(); ++state) {
      snapshot.mass[state] = snapshot.mass[state] / change.dilution +
                             monomers[state] * change.added / conditions.concentration_ratio;
    }
  }
}

}  // namespace mmsm
