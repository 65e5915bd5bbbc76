#pragma once

#include <span>
#include <vector>

#include "linalg/sparse.h"

namespace mmsm {

/// Where a Markov chain in continuous time goes within a unit of time from one state, by
/// uniformisation. It follows only the states and moves that matter for that start, so its cost
/// does not grow with the whole chain.
class LagChain {
 public:
  /// `rates` has the chain's moves, and no diagonal. It follows the states that the chain reaches
  /// with more than the chance `least`, and the likeliest ways to those that are `wanted`.
  LagChain(const SparseMatrix& rates, std::span<const double> exits, Id start,
           std::span<const Id> wanted, double least);

  /// The chance to end in each wanted state. The rates have the pattern of those above, and `exits`
  /// are their sums by row.
  [[nodiscard]] std::vector<double> chances(const SparseMatrix& rates,
                                            std::span<const double> exits) const;

  /// For runs of the chain that ended in each wanted state `weights` times its chance: adds the
  /// expected number of each move over its rate to `moves`, and the time in each state to `times`.
  void add_expected(const SparseMatrix& rates, std::span<const double> exits,
                    std::span<const double> weights, std::span<double> moves,
                    std::span<double> times) const;

 private:
  struct Move {
    /// Places among the entries of all blocks, and among those of the rates.
    Id slot;
    Id entry;
  };
  struct Jumps;

  std::vector<Id> states_;
  /// Places among those.
  Id start_;
  std::vector<Id> wanted_;
  /// The pattern of a matrix between them, in blocks, and the slots of its diagonal.
  std::vector<Id> block_starts_;
  std::vector<Id> block_places_;
  std::vector<Id> stays_;
  std::vector<Move> moves_;
};

}  // namespace mmsm
