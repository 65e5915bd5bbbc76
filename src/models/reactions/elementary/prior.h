#pragma once

#include <array>

#include "linalg/armadillo.h"
#include "models/parameters.h"
#include "models/reactions/elementary/steps.h"

namespace mmsm {

/// What is assumed of the constants before the data, as a regression with grouped random effects.
///
/// Each step has a joining constant, and each size a free energy; detailed balance gives the
/// parting constants. Both are sums of features that vary smoothly with size and bonds, and of a
/// term of their own. The spread of each group of coefficients is learnt from the data, so
/// constants are pooled as far as they are alike. Each term of the parameters has a smaller such
/// regression of its own.
class ElementaryPrior {
 public:
  /// With `aging`, the last coefficient is its exponent.
  ElementaryPrior(const ElementaryNetwork& network, const Parameters& parameters, bool aging);

  /// The logarithms of every step's two constants, as a column per coefficient. Those of a term's
  /// coefficients are to be multiplied by it, as scales() does.
  [[nodiscard]] const arma::mat& joining() const { return joining_; }
  [[nodiscard]] const arma::mat& parting() const { return parting_; }
  /// By coefficient: its term among these, or 1.
  [[nodiscard]] arma::vec scales(const std::vector<double>& terms) const;
  /// By coefficient: 1 if it is of this term, and else 0.
  [[nodiscard]] arma::vec of_term(Index term) const;
  /// What to add to the logarithms of the parting constants for these coefficients. Crowding may
  /// make large clusters less stable without end, but nothing makes them ever more stable.
  [[nodiscard]] arma::vec saturation(const arma::vec& coefficients) const;

  /// The spreads that are learnt.
  struct Spreads {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    arma::vec by_group;
    /// Below 1 for a coefficient that lies in its group's heavy tail.
    arma::vec weights;
  };
  [[nodiscard]] Spreads first_spreads() const;
  [[nodiscard]] arma::vec precisions(const Spreads& spreads) const;
  /// One round of MacKay's update, from the posterior's means and variances.
  void update(Spreads& spreads, const arma::vec& means, const arma::vec& variances) const;

 private:
  arma::mat joining_;
  arma::mat parting_;
  arma::uvec groups_;
  /// By coefficient. -1 for none.
  std::vector<Index> terms_;
  arma::uword crowding_ = 0;
  arma::vec crowding_beyond_;
};

}  // namespace mmsm
