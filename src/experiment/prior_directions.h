#pragma once

#include "experiment/experiment.h"
#include "models/estimation.h"

namespace mmsm {

/// The runs leave thousands of constants in doubt, but a few curves feel only a few combinations of
/// them. These are those, as Calibration has them.
struct PriorDirections {
  /// `errors` is by point. The adjoint gives the curves' gradients at `at`, and draws of
  /// `estimation` the doubt.
  PriorDirections(const Context& context, const Experiment& experiment,
                  const Estimation& estimation, const Coordinates& at,
                  std::span<const double> errors, Index seed);
  PriorDirections() = default;

  std::vector<Shift> directions;
  std::vector<Shift> readings;
};

}  // namespace mmsm
