#include "propagate/adjoint/linear_equation.h"

#include <algorithm>
#include <cmath>

#include "propagate/integrator/bdf_stepper.h"
#include "propagate/mass_reader.h"

namespace mmsm {
namespace {

/// A step spans at most this many of the solution's own, so that it cannot miss a change in them.
constexpr Index most_nodes_per_step = 12;

class LinearSystem final : public OdeSystem {
 public:
  LinearSystem(const Context& context, const Solution& solution, const LinearEquation& equation)
      : context_(context.part(0, 0)),
        equation_(equation),
        reader_(solution),
        discrete_(solution.model->discrete()) {}

  void enter(const Segment& segment) {
    segment_ = &segment;
    clock_ = missing;
  }

  [[nodiscard]] Unknown unknown() const override { return equation_.unknown; }
  [[nodiscard]] bool discrete() const override { return discrete_; }
  std::span<const Id> elimination_order() override { return equation_.elimination_order; }

  void rate(double clock, std::span<const double> y, std::span<double> change) override {
    const SparseMatrix& matrix = jacobian(clock, y);
    unknown() == Unknown::value ? matrix.multiply_right(y, change)
                                : matrix.multiply_left(y, change);
  }

  const SparseMatrix& jacobian(double clock, std::span<const double> /*y*/) override {
    if (std::exchange(clock_, clock) == clock) return *matrix_;
    // A step back from n + 1 uses the matrix of step n. In continuous time, the last step itself
    // is left out, as an intervention there comes after the segment.
    const auto first = static_cast<double>(segment_->first);
    const auto last = static_cast<double>(segment_->last);
    const double time =
        std::clamp(segment_->time(clock) - (discrete_ && segment_->backward ? 1 : 0), first,
                   discrete_ ? last - 1 : std::nextafter(last, first));
    const std::vector<double>& mass = reader_.at(context_, time);
    if (equation_.importance) equation_.importance(mass, importance_);
    return *(matrix_ = &equation_.matrix(time, mass));
  }

  std::span<const double> importance(double clock) override {
    jacobian(clock, {});
    return importance_;
  }

 private:
  Context context_;
  const LinearEquation& equation_;
  MassReader reader_;
  bool discrete_;
  const Segment* segment_ = nullptr;
  double clock_ = missing;
  const SparseMatrix* matrix_ = nullptr;
  std::vector<double> importance_;
};

double longest_step(const std::vector<double>& mesh, double time, bool backward) {
  const Index place = std::lower_bound(mesh.begin(), mesh.end(), time) - mesh.begin();
  const Index other = place + (backward ? -most_nodes_per_step : most_nodes_per_step);
  return other < 0 || other >= std::ssize(mesh) ? infinity : std::abs(mesh[other] - time);
}

/// The next jump after `step` on the way to `end`, or `end`.
Index next_stop(const Conditions& conditions, Index step, Index end) {
  for (const Index jump : conditions.jumps()) {
    if (std::min(step, end) < jump && jump < std::max(step, end)) end = jump;
  }
  return end;
}

}  // namespace

DenseSolution integrate_along(const Context& context, const char* stage, const Solution& solution,
                              const LinearEquation& equation, std::vector<double> y) {
  const bool backward = equation.to < equation.from;
  const std::vector<double> mesh = solution.mesh();
  LinearSystem system(context, solution, equation);
  BdfStepper stepper(system, solution.accuracy.integration());
  DenseSolution trajectory;
  double bytes = 0;
  bool vanished = false;
  for (Index step = equation.from; step != equation.to && !vanished;) {
    for (const Intervention& change : solution.conditions.interventions) {
      if (change.step == step && equation.intervene) equation.intervene(change, y);
    }
    const Index stop = next_stop(solution.conditions, step, equation.to);
    const auto segment = std::make_shared<Segment>(
        Segment{std::min(step, stop), std::max(step, stop), {}, backward});
    trajectory.segments.push_back(segment);
    segment->output.add(0, 0, y);
    system.enter(*segment);
    stepper.start(y);
    const auto length = static_cast<double>(segment->last - segment->first);
    while (stepper.time() < length && !vanished) {
      const double time = segment->time(stepper.time());
      context.progress(stage, (time - static_cast<double>(equation.from)) /
                                  static_cast<double>(equation.to - equation.from));
      if (!stepper.advance(context, length, 0, longest_step(mesh, time, backward)))
        fail(Fault::numerical, "the {} cannot be followed past step {:.0f}", stage, time);
      const std::span<const double> now = stepper.values();
      bytes += 64 + static_cast<double>(now.size_bytes());
      context.require_memory(bytes, stage);
      segment->output.add(stepper.time(), stepper.order(), now);
      vanished = std::all_of(now.begin(), now.end(),
                             [&](double value) { return std::abs(value) <= equation.negligible; });
    }
    y.assign(stepper.values().begin(), stepper.values().end());
    step = stop;
  }
  if (backward) std::reverse(trajectory.segments.begin(), trajectory.segments.end());
  return trajectory;
}

}  // namespace mmsm
