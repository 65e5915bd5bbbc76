#include "models/reactions/mass_action_law.h"

#include <algorithm>

namespace mmsm {
namespace {

/// `columns` is sorted.
std::vector<std::size_t> terms_in_columns(const PolynomialArray& array,
                                          const std::vector<Id>& columns) {
  std::vector<std::size_t> terms;
  for (std::size_t k = 0; !columns.empty() && k < array.terms.size(); ++k) {
    if (std::ranges::binary_search(columns, array.pattern.entries()[array.terms[k].entry].column))
      terms.push_back(k);
  }
  return terms;
}

}  // namespace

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
      constants_(model, constants, conditions),
      held_(conditions.hold_monomers ? model.states().monomers() : std::vector<Id>()),
      rate_coefficients_(constants_),
      jacobian_coefficients_(constants_, terms_in_columns(network_.jacobian, held_)) {}

void MassActionLaw::rate(double time, std::span<const double> mass, std::span<double> change) {
  network_.rate.monomials.evaluate(mass, products_);
  std::fill(change.begin(), change.end(), 0.0);
  const std::span terms(network_.rate.terms);
  const std::span<const double> coefficients = rate_coefficients_.at(network_.rate, time);
  for (std::size_t k = 0; k < terms.size(); ++k)
    change[terms[k].entry] += coefficients[k] * products_[terms[k].monomial];
  for (const Id monomer : held_) change[monomer] = 0;
}

const SparseMatrix& MassActionLaw::jacobian(double time, std::span<const double> mass) {
  network_.jacobian.evaluate(jacobian_coefficients_.at(network_.jacobian, time), mass, products_,
                             jacobian_);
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
  const std::vector<double>& constants = constants_.of_stage(constants_.stage_at(time));
  // The contributions come reaction by reaction.
  const std::span contributions(network_.rate.contributions);
  const std::span terms(network_.rate.terms);
  for (auto one = contributions.begin(); one != contributions.end();) {
    const Id reaction = one->reaction;
    double events = weight * constants[reaction] * products_[terms[one->term].monomial];
    if (youth != 1 && model_.reactions()[reaction].reactants.size() == 1) events *= youth;
    double sum = 0;
    for (; one != contributions.end() && one->reaction == reaction; ++one)
      sum += one->multiple * gain[terms[one->term].entry];
    gradient[reaction] += events * sum;
  }
}

}  // namespace mmsm
