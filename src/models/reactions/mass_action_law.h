#pragma once

#include "models/reactions/coefficients.h"
#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// The rate equations of a mass-action model, in mass per state over the starting total. Making
/// one is cheap, as the model holds all that does not depend on the constants.
class MassActionLaw final : public RateLaw {
 public:
  /// `constants` has one per reaction, in the units of Reaction::constant().
  MassActionLaw(const MassActionModel& model, std::span<const double> constants,
                const Conditions& conditions);

  [[nodiscard]] Unknown unknown() const override {
    return held_.empty() ? Unknown::conserved_mass : Unknown::mass;
  }
  [[nodiscard]] bool discrete() const override { return false; }
  [[nodiscard]] Id signed_masses() const override {
    return model_.states().count() - model_.states().first_class();
  }
  void rate(double time, std::span<const double> mass, std::span<double> change) override;
  const SparseMatrix& jacobian(double time, std::span<const double> mass) override;
  std::span<const Id> elimination_order() override { return network_.elimination_order; }

  [[nodiscard]] std::vector<RateConstant> constants() const override;
  [[nodiscard]] Index constant_count() const override { return std::ssize(model_.reactions()); }
  void add_gradient(double time, std::span<const double> mass, std::span<const double> adjoint,
                    double weight, std::span<double> gradient) override;

 private:
  /// The unknowns of the network's polynomials. It notes how many size classes take part.
  std::span<const double> unknowns(double time, std::span<const double> mass);

  const MassActionModel& model_;
  const ReactionNetwork& network_;
  StagedConstants constants_;
  /// The monomers, if a reservoir holds them.
  std::vector<Id> held_;
  Coefficients rate_coefficients_;
  Coefficients jacobian_coefficients_;
  Coefficients drift_coefficients_;
  std::size_t classes_ = 0;
  std::vector<double> unknowns_;
  std::vector<double> products_;
  SparseMatrix jacobian_;
};

/// Reaction::constant() of each reaction.
std::vector<double> constants_of(const MassActionModel& model);

}  // namespace mmsm
