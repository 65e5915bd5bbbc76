#pragma once

#include "models/estimation.h"
#include "models/reactions/fitted/fit.h"

namespace mmsm {

/// That of a fit, once further runs have shown these events. `places` gives the model's reaction
/// for each step and direction.
std::unique_ptr<Covariance> step_covariance(std::shared_ptr<const StepFit> fit,
                                            Parameters parameters, std::vector<Index> places,
                                            Index reactions,
                                            std::span<const ByReaction> further_events);

}  // namespace mmsm
