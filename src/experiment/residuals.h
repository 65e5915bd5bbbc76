#pragma once

#include "experiment/experiment.h"

namespace mmsm {

/// Splits what a fit leaves over into *noise*, which differs from one reading to the next, and
/// *misfit*, which neighbours share. For that, each sample's readings are cut into a few *blocks*
/// of time.
class Residuals {
 public:
  /// `predicted` is by point. `spent` is the number of parameters that have no prior to speak of,
  /// and `tension` the sum of the squared coordinates of the others.
  Residuals(const Experiment& experiment, std::span<const double> predicted, Index spent,
            double tension);

  /// By point: the standard deviation of its noise, unless the data state it.
  std::vector<double> noise;
  /// The same, raised so that the parameters' errors allow for the misfit.
  std::vector<double> errors;
  /// Of the estimate of the noise. Infinite if the data state it.
  double degrees = infinity;
  /// The root mean square of the misfit, as a share of each sample's range.
  double misfit = 0;
  /// That noise and the runs' errors alone leave as much. NaN if the readings are too few to tell.
  double chance = missing;
};

}  // namespace mmsm
