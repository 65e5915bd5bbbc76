#pragma once

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// Watches for predictions that rest on rare reactions, on states that were never seen to react,
/// or on sizes that were never seen.
class MassActionJudge final : public SamplingJudge {
 public:
  /// A reaction with fewer events than this is rare.
  static constexpr double few_events = 5;

  MassActionJudge(const MassActionModel& model, Conditions conditions);

  [[nodiscard]] Coverage::Step support(const StateVector& mass) const override;
  /// Moves each rare reaction's constant by its own error, up or down.
  [[nodiscard]] std::unique_ptr<RateLaw> perturbed_law() const override;
  void warn(const Context& context, const Coverage& coverage, const Snapshot& last) const override;

 private:
  void warn_of_rare_reactions(const Context& context, const Coverage& coverage) const;
  void warn_of_unseen_sizes(const Context& context, const Snapshot& last) const;

  const MassActionModel& model_;
  Conditions conditions_;
  /// The states that no reaction leaves.
  std::vector<Id> absorbing_;
};

}  // namespace mmsm
