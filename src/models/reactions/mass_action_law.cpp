#include "models/reactions/mass_action_law.h"

#include <algorithm>

namespace mmsm {

std::vector<double> constants_of(const MassActionModel& model) {
  std::vector<double> constants;
  constants.reserve(model.reactions().size());
  for (const Reaction& reaction : model.reactions()) constants.push_back(reaction.constant());
  return constants;
}

MassActionLaw::MassActionLaw(const MassActionModel& model, std::span<const double> constants,
                             const Conditions& conditions)
    : model_(model),
      network_(model.network()),
      constants_(
          mass_constants(model.states(), model.reactions(), constants, conditions.concentration)),
      rate_coefficients_(network_.rate.coefficients(constants_)),
      jacobian_coefficients_(network_.jacobian.coefficients(constants_)) {
  if (!conditions.hold_monomers) return;
  held_ = model.states().monomers();
  for (std::size_t k = 0; k < jacobian_coefficients_.size(); ++k) {
    const Id state = network_.jacobian.pattern.entries()[network_.jacobian.terms[k].entry].column;
    if (model.states().size_of(state) == 1) jacobian_coefficients_[k] = 0;
  }
}

void MassActionLaw::rate(double /*time*/, std::span<const double> mass, std::span<double> change) {
  network_.rate.monomials.evaluate(mass, products_);
  std::fill(change.begin(), change.end(), 0.0);
  const std::span terms(network_.rate.terms);
  for (std::size_t k = 0; k < terms.size(); ++k)
    change[terms[k].entry] += rate_coefficients_[k] * products_[terms[k].monomial];
  for (const Id monomer : held_) change[monomer] = 0;
}

const SparseMatrix& MassActionLaw::jacobian(double /*time*/, std::span<const double> mass) {
  network_.jacobian.evaluate(jacobian_coefficients_, mass, products_, jacobian_);
  return jacobian_;
}

std::vector<RateConstant> MassActionLaw::constants() const {
  const StateSpace& states = model_.states();
  std::vector<RateConstant> all;
  for (const Reaction& reaction : model_.reactions()) {
    all.push_back(
        {reaction.text(states), -1, reaction.events, states.size_of(reaction.reactants.back())});
  }
  return all;
}

void MassActionLaw::add_gradient(double /*time*/, std::span<const double> mass,
                                 std::span<const double> adjoint, double weight,
                                 std::span<double> gradient) {
  network_.rate.monomials.evaluate(mass, products_);
  std::vector<double> gain(adjoint.begin(), adjoint.end());
  for (const Id monomer : held_) gain[monomer] = 0;
  // The contributions come reaction by reaction.
  const std::span contributions(network_.rate.contributions);
  const std::span terms(network_.rate.terms);
  for (auto one = contributions.begin(); one != contributions.end();) {
    const Id reaction = one->reaction;
    const double events = weight * constants_[reaction] * products_[terms[one->term].monomial];
    double sum = 0;
    for (; one != contributions.end() && one->reaction == reaction; ++one)
      sum += one->multiple * gain[terms[one->term].entry];
    gradient[reaction] += events * sum;
  }
}

}  // namespace mmsm
