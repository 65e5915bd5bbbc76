#pragma once

#include "models/reactions/elementary/likelihood.h"
#include "models/reactions/elementary/posterior.h"
#include "models/reactions/elementary/prior.h"

namespace mmsm {

/// Fisher scoring of the coefficients, in turn with updates of the prior's spreads.
class ElementaryFit {
 public:
  ElementaryFit(const Context& context, const Counts& counts, const ElementaryNetwork& network,
                double reference, const Parameters& parameters, bool ages);

  [[nodiscard]] bool shows_aging() const;
  [[nodiscard]] ElementaryConstants mode(const Context& context, RunWeights weights) const;
  [[nodiscard]] ElementaryConstants draw(Random& random) const;
  [[nodiscard]] std::vector<double> variances(bool of_joining) const;
  /// The splits that one step's constants would have given in the runs.
  [[nodiscard]] double splits(const ElementaryConstants& own, Id step) const;

 private:
  /// The runs of one setting.
  struct Group {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    std::vector<double> members;
    std::vector<double> relative_terms;
    arma::vec scales;
    Environment pooled;
  };
  /// By group.
  using Environments = std::vector<std::vector<Environment>>;

  struct Point {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    arma::vec coefficients;
    ElementaryLikelihood::Value likelihood;
  };

  [[nodiscard]] Environments environments_under(RunWeights weights) const;
  [[nodiscard]] Point point_at(const Context& context, const Environments& environments,
                               const arma::vec& coefficients) const;
  [[nodiscard]] arma::mat information_at(const Environments& environments,
                                         const arma::vec& coefficients) const;
  [[nodiscard]] double height(const Point& point) const;
  [[nodiscard]] arma::vec slope(const Point& point) const;
  /// Takes one step, and returns about twice what it gained.
  double climb(const Context& context, const Environments& environments,
               const arma::mat& covariance, Point& point) const;
  /// A regression on the events that were seen as reactions of their own.
  [[nodiscard]] arma::vec first_guess(const ElementaryNetwork& network) const;
  /// How much more the scores of separate runs scatter than the likelihood expects, or 1.
  [[nodiscard]] double overdispersion(const Context& context, Index runs,
                                      const arma::mat& covariance) const;
  [[nodiscard]] ElementaryConstants constants(const arma::vec& coefficients, Aging aging) const;

  const ElementaryNetwork& network_;
  Parameters parameters_;
  bool ages_;
  Aging aging_;
  double settled_;
  EnvironmentLedger ledger_;
  ElementaryLikelihood likelihood_;
  ElementaryPrior prior_;
  /// The prior's scales at the model's own setting.
  arma::vec own_scales_;
  std::vector<Group> groups_;
  /// The likelihood's parameters, as a column per coefficient.
  arma::mat design_;
  arma::vec precisions_;
  arma::mat information_;
  arma::vec mode_;
  /// Cholesky's factor of the covariance.
  arma::mat factor_;
};

}  // namespace mmsm
