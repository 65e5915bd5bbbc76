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
      rate_coefficients_(network_.rate, model.reactions(), constants_, model.basis().aging),
      jacobian_coefficients_(network_.jacobian, model.reactions(), constants_,
                             model.basis().aging) {
  if (!conditions.hold_monomers) return;
  held_ = model.states().monomers();
  for (std::size_t k = 0; k < network_.jacobian.terms.size(); ++k) {
    const Id state = network_.jacobian.pattern.entries()[network_.jacobian.terms[k].entry].column;
    if (model.states().size_of(state) == 1) jacobian_coefficients_.clear(k);
  }
}

void MassActionLaw::rate(double time, std::span<const double> mass, std::span<double> change) {
  network_.rate.monomials.evaluate(mass, products_);
  std::fill(change.begin(), change.end(), 0.0);
  const std::span terms(network_.rate.terms);
  const std::span<const double> coefficients = rate_coefficients_.at(time);
  for (std::size_t k = 0; k < terms.size(); ++k)
    change[terms[k].entry] += coefficients[k] * products_[terms[k].monomial];
  for (const Id monomer : held_) change[monomer] = 0;
}

const SparseMatrix& MassActionLaw::jacobian(double time, std::span<const double> mass) {
  network_.jacobian.evaluate(jacobian_coefficients_.at(time), mass, products_, jacobian_);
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

void MassActionLaw::add_gradient(double time, std::span<const double> mass,
                                 std::span<const double> adjoint, double weight,
                                 std::span<double> gradient) {
  network_.rate.monomials.evaluate(mass, products_);
  std::vector<double> gain(adjoint.begin(), adjoint.end());
  for (const Id monomer : held_) gain[monomer] = 0;
  const double youth = model_.basis().aging.factor(time);
  // The contributions come reaction by reaction.
  const std::span contributions(network_.rate.contributions);
  const std::span terms(network_.rate.terms);
  for (auto one = contributions.begin(); one != contributions.end();) {
    const Id reaction = one->reaction;
    double events = weight * constants_[reaction] * products_[terms[one->term].monomial];
    if (youth != 1 && model_.reactions()[reaction].reactants.size() == 1) events *= youth;
    double sum = 0;
    for (; one != contributions.end() && one->reaction == reaction; ++one)
      sum += one->multiple * gain[terms[one->term].entry];
    gradient[reaction] += events * sum;
  }
}

}  // namespace mmsm
