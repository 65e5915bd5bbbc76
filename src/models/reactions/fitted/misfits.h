#pragma once

#include "models/reactions/fitted/likelihood.h"

/// What the events that a fit did not expect say of its form.
namespace mmsm {

/// The constants of the runs' later halves over those of their earlier ones: of the joins, or with
/// `backward` of the splits.
Misfit drift_of(const StepNetwork& network, const Tallies& tallies, bool backward);

/// Under detailed balance, a step's own term and the free energies fit both of its directions,
/// unless the steps around a cycle disagree.
struct Imbalance {
  Imbalance(const StepNetwork& network, const Tallies& tallies, const StepValues& logs);

  /// The share of the steps' net flux that is unexplained, beyond noise.
  double share = 0;
  /// The steps that hold the most of it, in rising order.
  std::vector<Id> steps;
};

}  // namespace mmsm
