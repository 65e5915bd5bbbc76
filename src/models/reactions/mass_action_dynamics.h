#pragma once

#include "models/reactions/mass_action_law.h"
#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// A mass-action model under given conditions. Its setting is the whole distribution.
class MassActionDynamics final : public Dynamics {
 public:
  /// A reaction with fewer events than this is rare.
  static constexpr double few_events = 5;

  /// `shake` moves each rare reaction's constant by its own error, up or down.
  MassActionDynamics(const MassActionModel& model, const Conditions& conditions,
                     bool shake = false);

  [[nodiscard]] Index setting_size() const override { return model_.states().count(); }
  void read_setting(const StateVector& mass, std::span<double> setting) const override;
  void select(std::span<const double> setting) override;

  void forward(StateVector& x, StateVector& y) override;
  void backward(StateVector& x, StateVector& y) override;
  [[nodiscard]] SparseMatrix matrix() const override { return current(); }
  [[nodiscard]] Blend blend() const override { return {-1, -1, 0}; }
  [[nodiscard]] Id draw(Id state, double uniform) const override {
    return current().draw(state, uniform);
  }

  [[nodiscard]] SparseMatrix graph() const override;
  [[nodiscard]] std::unique_ptr<Dynamics> rewritten(const Rewrite& rewrite) const override;
  [[nodiscard]] RateLaw& rate_law() override { return law_; }

  void finish_step(Index step, const StateVector& before, StateVector& after) const override;
  void intervene(Index step, StateVector& mass) const override;

  [[nodiscard]] bool well_sampled() const override { return true; }
  [[nodiscard]] Support support(const StateVector& mass) const override;
  [[nodiscard]] std::unique_ptr<Dynamics> shaken() const override;
  void warn(const Context& context, const Trust& trust, const Snapshot& last) const override;

 private:
  /// The matrix is filled only when it is used, which the integrator never does.
  [[nodiscard]] const SparseMatrix& current() const;
  void warn_of_rare_reactions(const Context& context, const Trust& trust) const;

  const MassActionModel& model_;
  Conditions conditions_;
  MassActionLaw law_;
  Order order_;
  std::vector<Id> monomers_;
  /// The states that no reaction leaves.
  std::vector<Id> absorbing_;
  Rewrite rewrite_;
  std::vector<double> setting_;
  mutable SparseMatrix matrix_;
  mutable bool filled_ = false;
};

}  // namespace mmsm
