#pragma once

#include "experiment/least_squares.h"

namespace mmsm {

/// The errors of a fit.
struct FitIntervals {
  /// `degrees` is that of the estimate of the noise.
  FitIntervals(const Context& context, const Experiment& experiment, const LeastSquares& posterior,
               const FitTrial& best, double degrees);

  /// By parameter: the coordinates between which its profile likelihood gives 95%. Both are the
  /// estimate for one that is fixed or a direction.
  std::vector<std::pair<double, double>> ends;
  /// Independent changes of the coordinates, each of one standard deviation. They leave out the
  /// parameters that are no part of a model.
  std::vector<Coordinates> deviations;
};

}  // namespace mmsm
