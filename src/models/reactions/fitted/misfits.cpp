#include "models/reactions/fitted/misfits.h"

#include <algorithm>
#include <cmath>

namespace mmsm {

// Given a step's events, those in the later halves are binomial, with odds that a drift would
// multiply. No step counts for more than `most_events`, or the dimers would hide all others.
Misfit drift_of(const StepNetwork& network, const Tallies& tallies, bool backward) {
  constexpr double most_events = 100;
  double score = 0;
  double information = 0;
  double variance = 0;
  for (std::size_t k = backward ? 1 : 0; k < tallies.events.size(); k += 2) {
    if (network.steps[k / 2 % network.fitted_steps].rearranges() || !(tallies.exposures[k] > 0))
      continue;
    const double late = tallies.late_exposures[k] / tallies.exposures[k];
    const double spread = tallies.events[k] * late * (1 - late);
    const double weight = most_events / (most_events + spread);
    score += weight * (tallies.late_events[k] - late * tallies.events[k]);
    information += weight * spread;
    variance += weight * weight * spread;
  }
  if (!(information > 1)) return {};
  return {score / information, std::sqrt(variance) / information};
}

Imbalance::Imbalance(const StepNetwork& network, const Tallies& tallies, const StepValues& logs) {
  constexpr std::size_t most_steps = 100;
  const auto surplus = [&](std::size_t k) {
    return tallies.events[k] - tallies.exposures[k] * std::exp(std::min(logs[k], 200.0));
  };
  std::vector<double> unexplained(network.fitted_steps, 0.0);
  double total = 10;
  for (std::size_t k = 0; k < tallies.events.size(); k += 2) {
    const double noise = std::sqrt(tallies.events[k] + tallies.events[k + 1] + 1);
    unexplained[k / 2 % unexplained.size()] +=
        std::max(0.0, std::abs(surplus(k) - surplus(k + 1)) - 3 * noise);
    total += std::abs(tallies.events[k] - tallies.events[k + 1]);
  }
  for (Id step = 0; step < network.fitted_steps; ++step) {
    share += unexplained[step] / total;
    if (unexplained[step] > 0) steps.push_back(step);
  }
  std::ranges::stable_sort(steps, std::greater(), [&](Id step) { return unexplained[step]; });
  steps.resize(std::min(steps.size(), most_steps));
  std::ranges::sort(steps);
}

}  // namespace mmsm
