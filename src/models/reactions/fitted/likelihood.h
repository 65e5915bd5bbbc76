#pragma once

#include <optional>

#include "models/reactions/fitted/chains.h"
#include "models/reactions/fitted/lag_chain.h"

namespace mmsm {

/// A value for each setting, fitted step and direction, at place_of().
using StepValues = std::vector<double>;

inline Index place_of(Index setting, Id steps, Id step, bool backward) {
  return 2 * (setting * steps + step) + (backward ? 1 : 0);
}

/// What the steps are expected to have done in the runs, given what the frames show. The
/// derivative of the log-likelihood by a constant's logarithm is events - constant exposures.
struct Tallies {
  double log_likelihood = 0;
  StepValues events;
  /// The events that a constant of 1 would have given.
  StepValues exposures;
  /// Both of these for the later halves of the runs alone.
  StepValues late_events;
  StepValues late_exposures;
  /// By state: the windows spent in it.
  std::vector<double> times;
  /// As ChainSums has them.
  std::vector<float> fresh_windows;
};

/// How likely the lineages are, if each is a Markov chain in continuous time whose rates are the
/// constants times the guests' concentrations. It sums over all the steps that a lag hides, and
/// over the fresh and settled states.
class StepLikelihood {
 public:
  /// Both must outlive it.
  StepLikelihood(const StepNetwork& network, const Observations& observations, Index settings);

  /// `logs` are those of the constants, per lag and in units of c0. With `replan`, and in the first
  /// call, it decides anew which paths are too unlikely to follow.
  [[nodiscard]] Tallies at(const Context& context, const StepValues& logs, bool replan,
                           bool by_visit = false);
  /// Takes the shares of the fresh states, among the guests and at the start of a lineage, from the
  /// last call.
  void update_shares();

 private:
  /// A way for a lineage to take a step: as its host, or as an equal guest.
  struct Move {
    Id step;
    Id from;
    Id partner;
    double weight;
    /// In the matrix of rates.
    Id forward_entry = 0;
    /// -1 if the step does not return.
    Id backward_entry = -1;
  };
  /// The windows of one environment that begin in one state.
  struct Row {
    Id state;
    std::vector<Id> cells = {};
    std::vector<Id> ends = {};
    std::optional<LagChain> chain = {};
  };
  struct Part {
    std::vector<Row> rows;
    /// By state: its share of its group, and the windows spent in it.
    std::vector<double> shares;
    std::vector<double> times;
    SparseMatrix rates;
    std::vector<double> exits;
  };
  /// Every `stride`th row of an environment from `first`, as one often holds most of the work.
  struct Slice {
    Index environment;
    std::size_t first;
    std::size_t stride;
    /// As LagChain::add_expected gives them.
    std::vector<double> taken = {};
    std::vector<double> times = {};
  };

  [[nodiscard]] double partners_of(Index environment, const Move& move) const;
  /// By setting and state: what the steps that lead to it are slowed by.
  [[nodiscard]] std::vector<double> slowing(const StepValues& constants) const;
  void set_rates(Index environment, const StepValues& constants);
  void find_chances(const Slice& slice, bool replan, std::vector<CellValues>& chances);
  void expect(Slice& slice, const std::vector<CellValues>& slopes) const;
  /// The events and then the exposures of the environment's steps, as for one setting.
  [[nodiscard]] std::array<StepValues, 2> tally(Index environment, const StepValues& constants);

  const StepNetwork& network_;
  const Observations& observations_;
  Index settings_;
  std::vector<Move> moves_;
  /// By environment.
  std::vector<Part> parts_;
  std::vector<Slice> slices_;
  /// As ChainSums has them.
  std::vector<double> fresh_at_first_;
  std::vector<std::array<double, 2>> firsts_;
};

}  // namespace mmsm
