#include "free_energy/profile.h"

#include <algorithm>
#include <cmath>

#include "linalg/elimination.h"

namespace mmsm {
namespace {

/// Over the strongly connected set of `anchor`, with its rows renormalised.
std::vector<double> log_weights(const Context& context, const SparseMatrix& matrix, Id anchor) {
  StateSet kept = connected_with(matrix, anchor);
  std::vector<Triplet> inside;
  std::vector<double> sums(matrix.size(), 0.0);
  for (const Triplet& link : matrix.triplets()) {
    if (kept[link.row] == 0 || kept[link.column] == 0) continue;
    inside.push_back(link);
    sums[link.row] += link.value;
  }
  for (Triplet& link : inside) link.value /= sums[link.row];
  kept[anchor] = 0;
  return Elimination(context, {matrix.size(), inside}, kept).log_weights(anchor);
}

std::vector<double> normalised(std::vector<double> logs) {
  double total = -infinity;
  for (const double value : logs) total = log_sum(total, value);
  for (double& value : logs) value -= total;
  return logs;
}

/// In a steady flow of growth, each size falls short of equilibrium by the ratio of the flux back
/// to the flux forward, at every boundary below it.
std::vector<double> growth_bias(const StateSpace& states, const Regime& regime,
                                std::span<const double> log_stationary) {
  SizeCuts cuts(states);
  for (const auto& [from, to, chance] : regime.matrix.triplets()) {
    const double mass = regime.mass.empty() ? std::exp(log_stationary[from]) : regime.mass[from];
    cuts.add(from, to, mass * chance / std::min(states.size_of(from), states.size_of(to)));
  }
  std::vector<double> bias(states.largest_size() + 1, 0.0);
  for (Id size = 2; size <= states.largest_size(); ++size) {
    const bool both_ways = cuts.up(size) > 0 && cuts.down(size) > 0;
    bias[size] = bias[size - 1] +
                 (both_ways ? std::abs(std::log(cuts.up(size) / cuts.down(size))) : infinity);
  }
  return bias;
}

/// ln of the product of the monomer concentrations that a state is made of.
double log_ingredients(const StateSpace& states, Id state, const std::vector<Id>& monomers,
                       std::span<const double> log_concentrations, double log_all_monomers) {
  const Index first_type = 1 + std::ssize(states.descriptors().counts);
  if (states.descriptors().types.empty()) return states.size_of(state) * log_all_monomers;
  double sum = 0;
  for (Index k = first_type; k < std::ssize(states[state]); ++k) {
    double log_own = -infinity;
    for (const Id monomer : monomers) {
      if (states[monomer][k] == 1) log_own = log_sum(log_own, log_concentrations[monomer]);
    }
    if (states[state][k] > 0) sum += states[state][k] * log_own;
  }
  return sum;
}

}  // namespace

double log_sum(double a, double b) {
  const auto [low, high] = std::minmax(a, b);
  return low == -infinity ? high : high + std::log1p(std::exp(low - high));
}

void SizeCuts::add(Id from, Id to, double amount) {
  const Id before = states_.size_of(from);
  const Id after = states_.size_of(to);
  if (2 * std::min(before, after) < std::max(before, after)) return;
  for (Id size = before + 1; size <= after; ++size) up_[size] += amount;
  for (Id size = after + 1; size <= before; ++size) down_[size] += amount;
}

Profile profile_of(const Context& context, const StateSpace& states, const Regime& regime,
                   double concentration, Convention convention) {
  const std::vector<Id> monomers = states.monomers();
  const auto mass_of = [&](Id state) { return regime.mass.empty() ? missing : regime.mass[state]; };
  const Id anchor = *std::max_element(monomers.begin(), monomers.end(),
                                      [&](Id a, Id b) { return mass_of(a) < mass_of(b); });
  Profile profile;
  profile.bin = regime.bin;
  profile.fraction = regime.fraction;
  // Rate constants do not depend on how far the runs were from equilibrium.
  const bool from_rates = !regime.log_weights.empty();
  profile.log_stationary =
      normalised(from_rates ? regime.log_weights : log_weights(context, regime.matrix, anchor));
  profile.bias = from_rates ? std::vector<double>(states.largest_size() + 1, 0.0)
                            : growth_bias(states, regime, profile.log_stationary);

  double removed_mass = 0;
  for (Id state = 0; state < states.first_class(); ++state) {
    if (profile.log_stationary[state] > -infinity || mass_of(state) == 0) continue;
    profile.removed.emplace_back(state, mass_of(state));
    if (!regime.mass.empty()) removed_mass += mass_of(state);
  }
  double log_monomer_weight = -infinity;
  for (const Id monomer : monomers)
    log_monomer_weight = log_sum(log_monomer_weight, profile.log_stationary[monomer]);
  const bool paper = convention == Convention::paper;
  const double log_scale = paper ? std::log((1 - removed_mass) * concentration)
                                 : std::log(regime.fraction * concentration) - log_monomer_weight;

  std::vector<double> log_concentrations(states.count(), -infinity);
  profile.log_size_constants.assign(states.largest_size() + 1, -infinity);
  profile.size_weights.assign(states.largest_size() + 1, regime.mass.empty() ? regime.weight : 0);
  for (Id state = 0; state < states.first_class(); ++state) {
    const Id size = states.size_of(state);
    log_concentrations[state] =
        log_scale + profile.log_stationary[state] - (paper ? 0 : std::log(size));
    profile.log_size_constants[size] =
        log_sum(profile.log_size_constants[size], log_concentrations[state]);
    profile.weights.push_back(regime.weight * (regime.mass.empty() ? 1 : regime.mass[state]));
    if (!regime.mass.empty() && log_concentrations[state] > -infinity)
      profile.size_weights[size] += profile.weights.back();
  }
  const double log_monomers = profile.log_size_constants[1];
  const auto known = [](double value) { return std::isfinite(value) ? value : missing; };
  for (Id state = 0; state < states.count(); ++state) {
    profile.log_constants.push_back(
        known(log_concentrations[state] -
              log_ingredients(states, state, monomers, log_concentrations, log_monomers)));
  }
  for (Id size = 0; size <= states.largest_size(); ++size) {
    profile.log_size_constants[size] =
        known(profile.log_size_constants[size] - size * log_monomers);
  }
  return profile;
}

}  // namespace mmsm
