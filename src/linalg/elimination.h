#pragma once

#include "core/context.h"
#include "linalg/graph.h"

namespace mmsm {

/// Removes states from a Markov chain one by one, passing their flow on to the rest (Grassmann,
/// Taksar and Heyman). It never subtracts, so every result has a small *relative* error, however
/// many orders of magnitude they span. Diagonal entries are ignored.
class Elimination {
 public:
  using Links = std::vector<SparseMatrix::Entry>;

  /// A state's links to and from those that were left when it was removed.
  struct Removed {
    /// Fails if nothing leaves it.
    Removed(Id removed, Links onward, Links inward);

    Id state;
    double leaving = 0;
    Links out;
    Links in;
  };

  /// Removes the `inner` states, each of which must lead to a state that is not one.
  Elimination(const Context& context, const SparseMatrix& chain, const StateSet& inner);

  /// The x of x = gain + P x on the inner states, with x = 0 on the others. No gain is negative.
  [[nodiscard]] std::vector<double> solve(std::vector<double> gain) const;

  /// The expected visits to each inner state, over the sum of its row, of walks that begin as
  /// `start`.
  [[nodiscard]] std::vector<double> occupancy(std::vector<double> start) const;

  /// The logarithm of each state's stationary weight relative to `anchor`, the one state of a
  /// closed chain that was not removed. It is -infinity for states outside the chain.
  [[nodiscard]] std::vector<double> log_weights(Id anchor) const;

 private:
  Id size_;
  std::vector<Removed> removed_;
};

}  // namespace mmsm
