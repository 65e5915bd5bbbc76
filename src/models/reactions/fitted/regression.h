#pragma once

#include "core/random.h"
#include "linalg/armadillo.h"
#include "linalg/cholesky.h"
#include "models/reactions/fitted/likelihood.h"
#include "models/reactions/fitted/prior.h"

namespace mmsm {

/// A value for everything that is fitted.
struct StepCoefficients {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
  arma::vec shared;
  /// By fitted step.
  arma::vec own;
};

/// The Poisson regression of the steps' events on the prior's features, and the normal
/// approximation to its posterior. Each step's own term is eliminated from the normal equations, so
/// they are as large as the shared coefficients are many.
class StepRegression {
 public:
  /// `terms` has those of the parameters for each setting. The prior must outlive it.
  StepRegression(const StepPrior& prior, Id fitted_steps, std::vector<std::vector<double>> terms);

  [[nodiscard]] StepCoefficients zero() const;
  [[nodiscard]] StepValues logs(const StepCoefficients& point) const;
  /// Up to a constant.
  [[nodiscard]] double log_prior(const StepCoefficients& point) const;

  /// Factorises the posterior's precision, if each logarithm has this information in the data.
  void factorise(const StepValues& information);
  /// Newton's step from a point at which the log-likelihood has these slopes by the logarithms.
  [[nodiscard]] StepCoefficients step(const StepCoefficients& point,
                                      const StepValues& slopes) const;

  /// Under the last factorisation. With `learn`, it also updates the pools' spreads by MacKay's
  /// rule, and the weights that make their tails heavy.
  StepValues log_variances(const StepCoefficients& mean, bool learn);
  [[nodiscard]] const arma::vec& spreads() const { return spreads_; }

  /// A draw's departure from the mean. It has an own term for every step, fitted or not.
  [[nodiscard]] StepCoefficients deviation(Random& random) const;
  /// The variance of a step's own term, given the shared coefficients.
  [[nodiscard]] double own_variance(Id step) const;
  /// The variance of a sum of shared coefficients with these weights.
  [[nodiscard]] double variance_of(std::span<const std::pair<Id, double>> weights) const;
  /// Of the logarithms of any step's two constants, at a setting with these terms.
  [[nodiscard]] std::array<double, 2> step_variances(Id step, std::span<const double> terms) const;
  /// A value for both constants of every step, fitted or not, at a setting with these terms.
  struct AtTerms {
    std::vector<double> terms;
    std::vector<double> values;
  };
  /// The covariance of each of those logarithms with their sum under these weights, for each of the
  /// `wanted` terms.
  [[nodiscard]] std::vector<std::vector<double>> covariances(
      std::span<const AtTerms> weights, std::span<const std::vector<double>> wanted) const;
  /// Adds to the information of the last factorisation. Only covariances() follows it.
  void add_information(std::span<const AtTerms> more);

  /// What a coefficient's features are multiplied by, at a setting with these terms.
  [[nodiscard]] double scale(Id coefficient, std::span<const double> terms) const {
    const Id term = prior_.coefficients[coefficient].term;
    return term < 0 ? 1 : terms[term];
  }

 private:
  /// Weighs a step's features by its constants' `weights`, and passes each setting's part to
  /// `add(feature's place, part)`. Returns the sum of those weights.
  template <class Add>
  double sum_features(Id step, const StepValues& weights, const Add& add) const;
  /// A coefficient less the one before it in its walk, or else less its pool's mean.
  [[nodiscard]] double rise(const arma::vec& values, Id coefficient) const;
  [[nodiscard]] std::span<const double> pull_of(Id step) const;
  /// How a constant's logarithm moves with the shared coefficients, as its own term follows them.
  [[nodiscard]] std::vector<std::pair<Id, double>> response(Id step, bool backward,
                                                            std::span<const double> terms) const;
  void set_precisions();

  const StepPrior& prior_;
  Id steps_;
  std::vector<std::vector<double>> terms_;
  /// By pool.
  arma::vec spreads_;
  /// Below 1 for one that lies in its pool's heavy tail.
  StepCoefficients weights_;
  StepCoefficients precisions_;
  /// By fitted step: the precision of its own term, and by its features, how much that falls as
  /// they rise.
  arma::vec own_precisions_;
  std::vector<double> pulls_;
  StepValues information_;
  /// The shared coefficients' precision, and its inverse.
  Cholesky factor_;
  std::vector<double> covariance_;
};

}  // namespace mmsm
