#pragma once

#include "models/model.h"
#include "models/reactions/fitted/steps.h"

namespace mmsm {

/// Fits the crowding of `appearance` to how often the lasting clusters touch. Returns, by run and
/// frame, its sum over the frames before.
std::vector<std::vector<double>> fit_crowding(const ModelBasis& basis, const Lineages& lineages,
                                              const StepNetwork& network,
                                              std::span<const float> fresh_windows,
                                              Appearance& appearance);

}  // namespace mmsm
