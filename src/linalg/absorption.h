#pragma once

#include <optional>

#include "linalg/elimination.h"
#include "linalg/sparse_lu.h"

namespace mmsm {

/// First-passage problems of a Markov chain that stops on leaving a set of inner states.
class Absorption {
 public:
  /// Inner states that never lead out are dropped from the set first, so the system is not
  /// singular.
  Absorption(const Context& context, SparseMatrix chain, StateSet inner);

  [[nodiscard]] const StateSet& inner() const { return inner_; }

  /// The chance that the first state outside the set is one of `ends`. It is 1 on those.
  [[nodiscard]] std::vector<double> chance_of(const StateSet& ends);

  /// The expected sum of `gain` over the steps spent inside. No gain is negative.
  [[nodiscard]] std::vector<double> total(const std::vector<double>& gain);

 private:
  bool factor(const Context& context);

  SparseMatrix chain_;
  StateSet inner_;
  std::vector<Id> members_;
  std::optional<SparseLu> lu_;
  /// Takes over where the barriers are too high for LU.
  std::optional<Elimination> elimination_;
};

/// How a chain reaches a set of states from each state.
struct Passage {
  /// The chance ever to arrive.
  std::vector<double> chance;
  /// The mean number of steps of the walks that do arrive; infinite where none does.
  std::vector<double> steps;
  /// Whether every walk arrives. Where not, the plain mean is infinite.
  StateSet certain;
};

Passage passage_to(const Context& context, const SparseMatrix& chain, std::span<const Id> ends);

}  // namespace mmsm
