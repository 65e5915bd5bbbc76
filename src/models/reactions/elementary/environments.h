#pragma once

#include "linalg/armadillo.h"
#include "models/reactions/elementary/steps.h"
#include "models/sampling.h"

namespace mmsm {

/// A way for a subunit to change size. Each fitted step has four: either piece joins, or leaves.
struct SubunitMove {
  Id from;
  Id to;
};

/// Those of joining, step by step, and then those of parting.
std::vector<SubunitMove> subunit_moves(const ElementaryNetwork& network);

/// Windows in which a subunit meets about the same concentrations.
struct Environment {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
  /// Subunits, by their size at the start and at the end of a window.
  arma::mat flows;
  /// By move: what its constant is multiplied by. That is the partner's concentration over c0, or
  /// the chance to be in that piece.
  arma::vec factors;
  /// The mean frame.
  double time = 0;
};

/// The windows of all runs, sorted into environments by their mean monomer concentration over a
/// period of the run. A window's own would tell what is about to happen in it.
class EnvironmentLedger {
 public:
  /// `reference` is c0. With `by_age`, environments also keep to one octave of time.
  EnvironmentLedger(const Counts& counts, const ElementaryNetwork& network, double reference,
                    bool by_age);

  [[nodiscard]] std::vector<Environment> separate(RunWeights weights) const;
  /// All windows as one environment. It has no flows if there are none.
  [[nodiscard]] Environment pooled(RunWeights weights) const;

 private:
  /// One period of one run.
  struct Period {  // NOLINT(bugprone-exception-escape): Armadillo's moves may allocate
    Index run = 0;
    std::vector<Triplet> changes;
    /// Summed over the windows: the clusters of each size, and the pairs of each step over the box.
    arma::vec clusters;
    arma::vec pairs;
    /// Likewise the subunits that the box holds at c0, and the frame, weighted by that.
    double box = 0;
    double time = 0;
  };

  [[nodiscard]] std::vector<Period> periods_of(const Counts& counts, Index run, double box) const;
  [[nodiscard]] Environment sum(std::span<const Period> periods, RunWeights weights) const;

  const ElementaryNetwork& network_;
  /// Those of one environment follow each other, up to each of `ends_`.
  std::vector<Period> periods_;
  std::vector<std::size_t> ends_;
};

}  // namespace mmsm
