#pragma once

#include "models/builder.h"
#include "models/reactions/mass_action_model.h"
#include "uncertainty/folds.h"

namespace mmsm {

/// Reaction models that the data allows as well as it does the estimate.
///
/// Elementary steps come from their posterior. Counted reactions come from a Bayesian bootstrap of
/// the runs (Rubin, 1981), or with too few runs from each constant's gamma posterior, and are
/// joined by the splits that no run showed: those have a bound, not a zero. Threads can share it.
class ConstantDraws {
 public:
  /// `model` is the builder's own.
  ConstantDraws(Builder builder, const MassActionModel& model);

  /// Every draw has the same reactions, in the same order.
  [[nodiscard]] std::shared_ptr<const Model> draw(Random& random) const;

 private:
  void add_unseen_splits();
  /// The seen ones, under a Bayesian bootstrap's weights if there are any.
  void draw_seen(RunWeights weights, Random& random, std::vector<Reaction>& reactions) const;
  void draw_with_slopes(RunWeights weights, Random& random, std::vector<Reaction>& reactions) const;
  [[nodiscard]] std::vector<double> run_weights(Random& random) const;

  Builder builder_;
  std::vector<Stratum> strata_;
  std::vector<Reaction> reactions_;
  /// By reaction: 0 for one that was seen, and else its share of its reactant's unseen events.
  std::vector<double> unseen_shares_;
  /// By state and setting: the windows that began with such a cluster.
  std::vector<std::vector<double>> watched_;
  std::shared_ptr<SharedNetwork> network_ = std::make_shared<SharedNetwork>();
};

}  // namespace mmsm
