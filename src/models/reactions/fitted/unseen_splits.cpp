#include "models/reactions/fitted/unseen_splits.h"

#include <cmath>

namespace mmsm {

UnseenSplits::UnseenSplits(const StepNetwork& network, const StepFit& fit) : fit_(fit) {
  if (network.growth.limit == SizeLimit::none) return;
  double seen = 0;
  for (std::size_t k = 1; k < fit.tallies.events.size(); k += 2) {
    const auto r = static_cast<Id>(k / 2 % network.fitted_steps);
    if (r >= network.own_steps || network.steps[r].rearranges() ||
        network.states.size_of(network.steps[r].product) != network.growth.largest_seen)
      continue;
    exposures_.emplace_back(k, fit.tallies.exposures[k] * fit.efficiencies[2 * r + 1]);
    seen += fit.tallies.events[k];
  }
  if (seen <= 0.5) expected_ = splits_at(fit.mean);
}

double UnseenSplits::chance_to_keep(const StepCoefficients& change) const {
  if (!(expected_ > 0)) return 1;
  const double drawn = splits_at(
      {fit_.mean.shared + change.shared, fit_.mean.own + change.own.head(fit_.mean.own.n_elem)});
  if (!(drawn > expected_)) return 1;
  const double rise = std::log(drawn / expected_);
  return std::exp(expected_ * (1 + rise + rise * rise / 2) - drawn);
}

double UnseenSplits::splits_at(const StepCoefficients& point) const {
  const StepValues logs = fit_.regression.logs(point);
  double sum = 0;
  for (const auto& [place, exposure] : exposures_) sum += expected_events(exposure, logs[place]);
  return sum;
}

}  // namespace mmsm
