#pragma once

#include <algorithm>
#include <cmath>

#include "models/reactions/fitted/large_windows.h"
#include "models/reactions/fitted/regression.h"

namespace mmsm {

/// A normal distribution of a logarithm is no guide further out than this variance.
constexpr double most_log_variance = 8;

inline double expected_events(double exposure, double log_constant) {
  return exposure * std::exp(std::min(log_constant, 200.0));
}

/// The prior of a network's steps, and the regression on it after the data.
struct StepFit : Interface {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
  StepFit(const Context& context, const StepNetwork& network,
          std::vector<std::vector<double>> terms, std::span<const Id> driven);

  StepPrior prior;
  /// Factorised with the posterior's precision.
  StepRegression regression;
  StepCoefficients mean;
  /// At that mean, with the fresh windows of each visit.
  Tallies tallies;
  /// By fitted step and direction: the share of an event's information that the frames keep.
  std::vector<double> efficiencies;
};

/// A rough fit serves a check, and learns the spreads for fewer rounds.
enum class Effort { full, rough };

/// Fits the steps by expectation and maximisation, with Nesterov's momentum, and learns the prior's
/// spreads on the way. `terms` are those of the parameters, by setting. It notes in `record` how
/// the fit ended, and what it left unexplained.
std::unique_ptr<StepFit> fit_steps(const Context& context, const StepNetwork& network,
                                   const Lineages& lineages, const Observations& observations,
                                   const LargeWindows& large,
                                   const std::vector<std::vector<double>>& terms, Effort effort,
                                   FitRecord& record);

}  // namespace mmsm
