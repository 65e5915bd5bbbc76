#pragma once

#include "models/model.h"
#include "models/reactions/fitted/steps.h"

namespace mmsm {

/// The fitted states as the user sees them.
struct ShownStates {
  /// The network's, each under the label that it most often has.
  std::shared_ptr<const StateSpace> states;
  std::shared_ptr<const Appearance> appearance;
  /// All mass in monomers.
  std::vector<double> start;
};

/// `fresh_windows` is by visit, through all the runs.
ShownStates shown_states(const ModelBasis& basis, const Lineages& lineages,
                         const StepNetwork& network, std::span<const float> fresh_windows);

}  // namespace mmsm
