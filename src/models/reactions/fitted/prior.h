#pragma once

#include "models/reactions/fitted/large_law.h"

namespace mmsm {

/// A set of coefficients, or of the steps' own terms, that share a spread.
struct Pool {
  const char* name;
  /// In kT, or in the logarithm of a constant. One that is learnt leans on this as on one
  /// observation.
  double spread;
  bool learnt;
  /// Student's degrees of freedom, so that an odd one does not keep the others from being pooled.
  /// 0 for a normal distribution.
  double degrees;
  double mean = 0;
};

std::span<const Pool> pools();

/// What is assumed of the constants before the data, as a regression.
///
/// The logarithm of a step's forward constant is a sum of features times coefficients, and of a
/// term of its own. A state's free energy is such a sum too, and detailed balance gives the
/// backward constant. Each term of the parameters has coefficients of its own.
struct StepPrior {
  /// If any steps are `driven`, they and each guest get a term that departs from detailed balance.
  StepPrior(const StepNetwork& network, Index terms, std::span<const Id> driven = {});

  /// A coefficient is drawn from its pool, around the `previous` one or else around its mean. A
  /// series of such is a random walk.
  struct Coefficient {
    Id pool;
    Id previous = -1;
    /// Of the parameters: what its features are multiplied by. -1 for nothing.
    Id term = -1;
  };
  struct Feature {
    Id coefficient;
    /// In the logarithms of the two constants.
    double forward;
    double backward;
  };

  [[nodiscard]] std::span<const Feature> of_step(Id step) const {
    return std::span(features).subspan(starts[step], starts[step + 1] - starts[step]);
  }

  std::vector<Coefficient> coefficients;
  /// By step: where its features start, what both logarithms are with no coefficient, and the pool
  /// of its own term.
  std::vector<Index> starts{0};
  std::vector<double> offsets;
  std::vector<Id> own_pools;
  std::vector<Feature> features;
  /// By own state: those of its free energy.
  std::vector<Features> energies;
  /// If the model has size classes.
  std::optional<LargeLaw> law;
};

}  // namespace mmsm
