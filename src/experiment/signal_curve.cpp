#include "experiment/signal_curve.h"

#include <algorithm>
#include <cmath>

#include "core/limits.h"
#include "core/text.h"
#include "models/reactions/mass_action_law.h"
#include "propagate/integrator/bdf_stepper.h"

namespace mmsm {
namespace {

/// Several times what constants that are worth trying need. A front takes steps for each state that
/// it passes.
double most_nodes(const Model& model, double tolerance) {
  return (400.0 + 5 * model.states().count()) * std::max(1.0, std::pow(1e-3 / tolerance, 0.5));
}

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
  const auto most = static_cast<Index>(most_nodes(system.model, tolerance));
  for (Index node = 0; node < most; ++node) {
    const double value =
        signal_of_mass(system.model, signal, stepper.values(), system.concentration);
    add(stepper.time(), static_cast<int>(std::min<Index>(node, stepper.order())), value);
    if (node % 64 == 63) context.progress("solving", 0);
    // With no end to aim at, the nodes do not depend on the horizon.
    if (stepper.time() >= horizon || !stepper.advance(context, infinity)) break;
  }
}

void SignalCurve::add(double time, int order, double value) {
  Piece piece{order, {value}};
  for (std::size_t k = 1; k < piece.differences.size() && k <= times_.size(); ++k) {
    piece.differences[k] = (piece.differences[k - 1] - pieces_.back().differences[k - 1]) /
                           (time - times_[times_.size() - k]);
  }
  times_.push_back(time);
  pieces_.push_back(piece);
}

double SignalCurve::at(double time) const {
  if (!(time <= reach())) return missing;
  const Index node = std::ranges::lower_bound(times_, time) - times_.begin();
  const Piece& piece = pieces_[node];
  double value = 0;
  for (int k = piece.order; k >= 0; --k)
    value = value * (time - times_[node - k]) + piece.differences[k];
  return value;
}

}  // namespace mmsm
