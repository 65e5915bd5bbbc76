#pragma once

#include <memory>

#include "core/random.h"
#include "models/model.h"
#include "models/reactions/reactions.h"

namespace mmsm {

/// How counted constants depend on the parameters.
///
/// Given a reaction's total of events, their split among the settings is multinomial, and tells its
/// slopes. Those are shrunk toward a regression on what the reaction does, such as the bonds that
/// it breaks, by as much as the reactions turn out to be alike. Threads can share it.
class CountedSlopes {
 public:
  CountedSlopes(const Context& context, const ModelBasis& basis,
                std::shared_ptr<const ReactionLedger> ledger, RunWeights weights);
  CountedSlopes(const CountedSlopes&) = delete;
  CountedSlopes& operator=(const CountedSlopes&) = delete;
  ~CountedSlopes();

  /// As ReactionLedger::pooled(), with slopes and at the model's own setting. A reaction's `events`
  /// are those that would give a constant of that setting alone the same error.
  [[nodiscard]] std::vector<Reaction> reactions() const;

  /// The part of a draw that all reactions share.
  struct Trend {
    std::vector<double> coefficients;
  };
  [[nodiscard]] Trend draw_trend(Random& random) const;
  /// The same reactions as other data might have given them: the runs under `weights`, or with
  /// none, each count drawn anew.
  [[nodiscard]] std::vector<Reaction> draw(const Trend& trend, RunWeights weights,
                                           Random& random) const;
  /// Gives slopes to a reaction that no run shows, and an exposure from that of each setting.
  void draw_unseen(const Trend& trend, std::span<const double> exposures, Random& random,
                   Reaction& reaction) const;

 private:
  class Fit;
  std::unique_ptr<const Fit> fit_;
};

}  // namespace mmsm
