#pragma once

#include "experiment/prior_directions.h"

namespace mmsm {

/// The experiment's model at the coordinates `at`, with the units that they give and a Calibration.
/// `deviations` are those of FitIntervals.
std::shared_ptr<MassActionModel> fitted_model(const Experiment& experiment, const Coordinates& at,
                                              const PriorDirections& prior,
                                              std::span<const Coordinates> deviations);

}  // namespace mmsm
