#include "design/maximise.h"

#include <nlopt.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mmsm {
namespace {

using Constraint = ProtocolSpace::Constraint;

constexpr double constraint_slack = 1e-7;
/// Yields are not known better.
constexpr double least_gain = 2e-5;

double excess_of(const Constraint& constraint, const double* point) {
  return std::inner_product(constraint.coefficients.begin(), constraint.coefficients.end(), point,
                            -constraint.bound);
}

double constraint_callback(unsigned /*count*/, const double* point, double* gradient, void* data) {
  const auto& constraint = *static_cast<const Constraint*>(data);
  if (gradient != nullptr) std::ranges::copy(constraint.coefficients, gradient);
  return excess_of(constraint, point);
}

/// No exception may pass through NLopt's C.
struct Ascent {
  const Objective& objective;
  std::span<const Constraint> constraints;
  nlopt_opt optimiser;
  Maximum best = {};
  std::exception_ptr failure = {};

  static double callback(unsigned count, const double* point, double* gradient, void* data) {
    auto& self = *static_cast<Ascent*>(data);
    try {
      const double value =
          self.objective({point, count}, {gradient, gradient == nullptr ? 0 : count});
      const auto kept = [&](const Constraint& constraint) {
        return excess_of(constraint, point) <= constraint_slack;
      };
      if (value > self.best.value && std::ranges::all_of(self.constraints, kept))
        self.best = {{point, point + count}, value};
      // SLSQP would take such a point for the top.
      if (gradient != nullptr && !std::isfinite(std::accumulate(gradient, gradient + count, value)))
        nlopt_force_stop(self.optimiser);
      return value;
    } catch (...) {
      self.failure = std::current_exception();
      nlopt_force_stop(self.optimiser);
      return 0;
    }
  }
};

}  // namespace

Maximum maximise(const Objective& objective, std::vector<double> start,
                 std::span<const Constraint> constraints, Index most_evaluations) {
  if (start.empty()) return {{}, objective({}, {})};
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> optimiser(
      nlopt_create(NLOPT_LD_SLSQP, static_cast<unsigned>(start.size())), nlopt_destroy);
  const auto check = [](nlopt_result result) {
    if (result == NLOPT_OUT_OF_MEMORY) throw std::bad_alloc();
    if (result == NLOPT_INVALID_ARGS) fail(Fault::internal, "the optimiser refused its problem");
  };
  if (!optimiser) throw std::bad_alloc();
  Ascent ascent{objective, constraints, optimiser.get()};
  std::vector<Constraint> copies(constraints.begin(), constraints.end());
  check(nlopt_set_max_objective(optimiser.get(), Ascent::callback, &ascent));
  check(nlopt_set_lower_bounds1(optimiser.get(), 0));
  check(nlopt_set_upper_bounds1(optimiser.get(), 1));
  check(nlopt_set_ftol_abs(optimiser.get(), least_gain));
  check(nlopt_set_maxeval(optimiser.get(), static_cast<int>(most_evaluations)));
  for (Constraint& constraint : copies)
    check(nlopt_add_inequality_constraint(optimiser.get(), constraint_callback, &constraint,
                                          constraint_slack));
  double value = 0;
  const nlopt_result result = nlopt_optimize(optimiser.get(), start.data(), &value);
  check(result);
  if (ascent.failure) std::rethrow_exception(ascent.failure);
  if (ascent.best.point.empty()) fail(Fault::numerical, "no protocol has a yield that is a number");
  // A line search that is lost in rounding is at the top, as far as the objective can tell.
  if (result == NLOPT_MAXEVAL_REACHED) ascent.best.termination = Termination::out_of_rounds;
  if (result == NLOPT_FAILURE || result == NLOPT_FORCED_STOP)
    ascent.best.termination = Termination::stalled;
  return std::move(ascent.best);
}

}  // namespace mmsm
