#include "experiment/equilibrium.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "free_energy/detailed_balance.h"
#include "models/reactions/mass_action_law.h"

namespace mmsm {
namespace {

/// The critical concentration is looked for within this factor of c0.
constexpr double widest_search = 1e6;

bool all_reversible(const MassActionModel& model) {
  std::set<std::pair<std::vector<Id>, std::vector<Id>>> sides;
  for (const Reaction& reaction : model.reactions())
    sides.emplace(reaction.reactants, reaction.products);
  return std::ranges::all_of(sides, [&](const auto& side) {
    return sides.contains({side.second, side.first});
  });
}

std::vector<double> known_levels(const MassActionModel& model) {
  const StateSpace& states = model.states();
  if (model.counted() || states.has_classes() || states.monomers().size() != 1 ||
      !all_reversible(model))
    return {};
  try {
    std::vector<double> levels = equilibrium_levels(model);
    return std::ranges::min(levels) > -infinity ? levels : std::vector<double>();
  } catch (const Error& error) {
    if (error.fault() != Fault::bad_input) throw;
    return {};
  }
}

}  // namespace

Equilibrium::Equilibrium(const MassActionModel& model, std::vector<double> start)
    : model_(model), start_(std::move(start)), levels_(known_levels(model)) {}

std::vector<double> Equilibrium::balanced_mass(double concentration) const {
  const StateSpace& states = model_.states();
  std::vector<double> mass(states.count());
  double low = -700;
  double high = std::log(concentration);
  for (int round = 0; round < 64; ++round) {
    const double log_free = (low + high) / 2;
    for (Id state = 0; state < states.count(); ++state) {
      const Id size = states.size_of(state);
      mass[state] = size * std::exp(levels_[state] + size * log_free) / concentration;
    }
    (std::accumulate(mass.begin(), mass.end(), 0.0) > 1 ? high : low) = log_free;
  }
  return mass;
}

double Equilibrium::of(const Context& context, const Yield& signal, double concentration) const {
  if (!levels_.empty())
    return signal_of_mass(model_, signal, balanced_mass(concentration), concentration);
  const SignalCurve curve(context, {model_, constants_of(model_), start_, concentration}, signal,
                          end_of_time, 1e-5);
  const double last = curve.at(end_of_time);
  const bool rests =
      std::abs(last - curve.at(end_of_time / 10)) < 1e-3 * std::max(1.0, std::abs(last));
  return rests ? last : missing;
}

double Equilibrium::critical_concentration(const Context& context) const {
  const Yield free = signal_named(context.quiet(), model_, "n1");
  // Past the critical concentration the free one hardly changes, and below it nearly all is free.
  double total = 1;
  double low = 0;
  double high = infinity;
  for (int round = 0; round < 60 && total > 1 / widest_search && total < widest_search; ++round) {
    const double share = of(context, free, total);
    if (std::isnan(share)) break;
    if (std::abs(share - 0.5) < 1e-4) return total / 2;
    (share > 0.5 ? low : high) = total;
    const double guess = total * std::clamp(2 * share, 0.01, 2.0) * (share > 0.99 ? 5 : 1);
    total = guess > low && guess < high ? guess : std::sqrt(low * high);
  }
  return missing;
}

}  // namespace mmsm
