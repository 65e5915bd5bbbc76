#include "experiment/signal_curve.h"

#include "core/limits.h"
#include "core/text.h"
#include "models/reactions/mass_action_law.h"
#include "propagate/bdf_stepper.h"

namespace mmsm {
namespace {

/// Far more than constants that are worth trying need.
constexpr Index most_nodes = 20'000;

}  // namespace

Yield signal_named(const Context& context, const Model& model, std::string_view text) {
  std::vector<Yield> columns = shown_columns(context, model, text);
  if (columns.size() != 1) {
    fail(Fault::bad_argument,
         "the signal {} is a list, but one is needed; join its terms with +, as in n2+n3",
         excerpt(text));
  }
  if (columns.front().apart.states.empty() && columns.front().gains.empty())
    fail(Fault::bad_argument, "no state of the model gives the signal {}", excerpt(text));
  return std::move(columns.front());
}

double signal_of_mass(const Model& model, const Yield& signal, std::span<const double> mass,
                      double concentration) {
  return signal.of(model.states(), mass, concentration, limits::steps);
}

SignalCurve::SignalCurve(const Context& context, const System& system, const Yield& signal,
                         double horizon, double tolerance) {
  MassActionLaw law(system.model, system.constants, {system.concentration});
  BdfStepper stepper(law, tolerance);
  stepper.start(system.start);
  for (Index node = 0; node < most_nodes; ++node) {
    const double value =
        signal_of_mass(system.model, signal, stepper.values(), system.concentration);
    output_.add(stepper.time(), node == 0 ? 0 : stepper.order(), {&value, 1});
    if (node % 64 == 63) context.progress("solving", 0);
    // With no end to aim at, the nodes do not depend on the horizon.
    if (stepper.time() >= horizon || !stepper.advance(context, infinity)) break;
  }
}

double SignalCurve::at(double time) const {
  double value = missing;
  if (time <= reach()) output_.at(time, {&value, 1});
  return value;
}

}  // namespace mmsm
