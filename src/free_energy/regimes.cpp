#include "free_energy/regimes.h"

#include <algorithm>
#include <cmath>

#include "free_energy/detailed_balance.h"
#include "free_energy/profile.h"
#include "models/binned/bins.h"

namespace mmsm {
namespace {

/// Within this ratio a bin counts as one concentration, and its plain mean stands, as in the paper.
constexpr double narrow_bin = 1.02;

/// By bin and size: the monomer fraction that the clusters of that size were exposed to.
std::vector<std::vector<Moments>> fractions_met(const ModelBasis& basis) {
  const Counts& counts = *basis.counts;
  const std::vector<double>& edges = basis.options.edges;
  std::vector<std::vector<Moments>> met(edges.size() - 1,
                                        std::vector<Moments>(counts.states.largest_size() + 1));
  const double reference = basis.reference_concentration();
  for (Index i = 0; i < std::ssize(counts.runs); ++i) {
    const double weight = weight_of(basis.weights, i);
    if (weight == 0) continue;
    for (const Transition& t : counts.runs[i].transitions) {
      const double fraction = monomer_fraction(counts, counts.runs[i], t.monomers, reference);
      if (fraction > 1 + edge_tolerance) break;
      met[bin_of(edges, fraction)][counts.states.size_of(t.from)].add(
          fraction, weight * static_cast<double>(t.subunits));
    }
  }
  return met;
}

/// A reversible step is known as well as its rarer direction is counted.
std::vector<double> counting_errors(const Counts& counts) {
  SizeCuts windows(counts.states);
  for (const RunCounts& run : counts.runs) {
    for (const Transition& t : run.transitions)
      windows.add(t.from, t.to, static_cast<double>(t.events));
  }
  std::vector<char> occurs(counts.states.largest_size() + 1, 0);
  for (Id state = 0; state < counts.states.count(); ++state)
    occurs[counts.states.size_of(state)] = 1;
  std::vector<double> errors(occurs.size(), 0.0);
  double variance = 0;
  for (Id size = 2; size < std::ssize(errors); ++size) {
    if (occurs[size] != 0)
      variance += 1 / separate_events(std::min(windows.up(size), windows.down(size)), counts.lag);
    errors[size] = std::sqrt(variance);
  }
  return errors;
}

}  // namespace

EquilibriumRegimes::EquilibriumRegimes(const Context& context, const Model& model) {
  const StateSpace& states = model.states();
  const auto* const reactions = dynamic_cast<const MassActionModel*>(&model);
  regimes = model.regimes(context.part(0, 0.2), Regime::Use::equilibrium);
  std::erase_if(regimes, [](const Regime& regime) { return !(regime.fraction > 0); });
  if (regimes.empty() || states.monomers().empty())
    fail(Fault::bad_input, "free energies are relative to the monomer, and no frame holds one");
  errors.assign(states.largest_size() + 1, missing);
  mismatches.assign(regimes.size(), std::vector<double>(errors.size(), 0.0));

  if (reactions != nullptr) {
    const BalanceFit fit = reactions->counted()
                               ? fit_detailed_balance(context.part(0.2, 1), *reactions)
                               : read_detailed_balance(*reactions);
    errors = fit.size_errors;
    makeup_errors = fit.makeup_errors;
    for (Regime& regime : regimes) {
      regime.log_weights = fit.log_concentrations;
      for (Id state = 0; state < states.count(); ++state) {
        const Id size = states.size_of(state);
        regime.log_weights[state] += std::log(size) + size * std::log(regime.fraction);
      }
    }
  } else if (model.basis().counts) {
    errors = counting_errors(*model.basis().counts);
    const std::vector<std::vector<Moments>> met = fractions_met(model.basis());
    for (std::size_t i = 0; i < regimes.size(); ++i) {
      // Frames with few monomers lower a wide bin's mean, but say little about how monomers join.
      const std::vector<Moments>& moments = met[regimes[i].bin];
      if (moments[1].mean() > narrow_bin * regimes[i].fraction)
        regimes[i].fraction = moments[1].mean();
      for (std::size_t size = 2; size < moments.size(); ++size) {
        const double ratio =
            moments[size - 1].count() > 0 ? moments[size - 1].mean() / regimes[i].fraction : 1;
        mismatches[i][size] = mismatches[i][size - 1] + std::log(ratio);
      }
    }
  }
}

}  // namespace mmsm
