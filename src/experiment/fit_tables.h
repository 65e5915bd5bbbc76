#pragma once

#include "experiment/fit_intervals.h"
#include "experiment/residuals.h"

/// What a fit to experiments tells the user.
namespace mmsm {

/// Whether the mechanism explains the data.
struct FitVerdict {
  /// `squares` is the sum of the squared coordinates along the runs' `directions`.
  FitVerdict(const Residuals& test, double squares, Index directions);

  /// fits, close, fails or untested.
  std::string name;
  std::string sentence;
  /// The root mean square of those coordinates.
  double tension;
};

Table parameter_table(const Experiment& experiment, const Coordinates& at,
                      const FitIntervals& intervals);
void warn_of_undetermined(const Context& context, const Table& parameters);

/// `predicted` and `noise` are by point.
Table sample_table(const Experiment& experiment, std::span<const double> predicted,
                   std::span<const double> noise);
Table point_table(const Experiment& experiment, std::span<const double> predicted);

}  // namespace mmsm
