#pragma once

#include "models/aging.h"
#include "models/reactions/elementary/environments.h"

namespace mmsm {

/// How likely the changes of size over a lag are, if each subunit follows a Markov chain in
/// continuous time. The chain's exponential sums over all the steps that a lag hides.
///
/// Its parameters are the logarithms of the fitted steps' joining constants, per frame, then those
/// of their parting constants at the frame `settled`, and last the exponent of the aging.
class ElementaryLikelihood {
 public:
  /// Of `aging`, only the two times are used. They are in frames.
  ElementaryLikelihood(const ElementaryNetwork& network, Index lag, Aging aging, double settled);

  struct Value {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    double logarithm = 0;
    arma::vec gradient;
  };
  [[nodiscard]] Value at(const Context& context, const std::vector<Environment>& environments,
                         const arma::vec& parameters) const;

  /// A matrix J whose J'J is the Fisher information, as all windows in one environment give it.
  [[nodiscard]] arma::mat information_root(const std::vector<Environment>& environments,
                                           const Environment& pooled,
                                           const arma::vec& parameters) const;

 private:
  [[nodiscard]] double age_of(const Environment& environment) const;
  /// By move, per lag. `ages` has one per step.
  [[nodiscard]] arma::vec rates(const Environment& environment, const arma::vec& parameters,
                                const arma::vec& ages) const;
  [[nodiscard]] arma::mat generator(const arma::vec& rates) const;

  const ElementaryNetwork& network_;
  std::vector<SubunitMove> moves_;
  double lag_;
  Aging aging_;
  double settled_;
  /// All the subunits of one join or split together count once, as do the windows that saw it.
  arma::mat weights_;
};

}  // namespace mmsm
