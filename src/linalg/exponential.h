#pragma once

#include <vector>

#include "linalg/armadillo.h"

namespace mmsm {

/// exp(Q) for the dense generator of a Markov chain, by a Taylor series, scaling and squaring.
/// Unlike Armadillo's, it keeps its stages, which gives any gradient for twice the cost.
class MatrixExponential {
 public:
  explicit MatrixExponential(const arma::mat& generator);

  [[nodiscard]] const arma::mat& value() const { return squares_.back(); }
  /// The gradient by Q of a function whose gradient by exp(Q) is `outer`.
  [[nodiscard]] arma::mat gradient(arma::mat outer) const;

 private:
  arma::mat scaled_;
  /// Horner's scheme, from its innermost term.
  std::vector<arma::mat> terms_;
  std::vector<arma::mat> squares_;
};

}  // namespace mmsm
