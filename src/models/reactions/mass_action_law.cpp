#include "models/reactions/mass_action_law.h"

#include <algorithm>

namespace mmsm {
namespace {

/// A size class takes part once it, or one of a few before it, holds this share of the mass in all
/// the classes. So the cost follows the sizes that have been reached.
constexpr double least_class_share = 1e-13;
constexpr Id classes_ahead = 3;

/// Adds its first `terms` terms to `sums`, by entry. `products` is scratch space.
void add_terms(const PolynomialArray& array, std::size_t terms,
               std::span<const double> coefficients, std::span<const double> unknowns,
               std::vector<double>& products, std::span<double> sums) {
  array.monomials.evaluate(unknowns, products);
  for (std::size_t k = 0; k < terms; ++k)
    sums[array.terms[k].entry] += coefficients[k] * products[array.terms[k].monomial];
}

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
      jacobian_coefficients_(constants_, terms_in_columns(network_.jacobian, held_)),
      drift_coefficients_(constants_) {}

std::span<const double> MassActionLaw::unknowns(double time, std::span<const double> mass) {
  const StateSpace& states = model_.states();
  if (!states.has_classes()) return mass;
  double total = 0;
  for (const double share : mass.subspan(states.first_class())) total += std::abs(share);
  Id end = states.count();
  while (end > states.first_class() && !(std::abs(mass[end - 1]) > least_class_share * total))
    --end;
  // None drops out again. One that came and went would make the adjoint jump each time.
  end = std::clamp(end + classes_ahead, states.first_class() + static_cast<Id>(classes_),
                   states.count());
  classes_ = end - states.first_class();

  unknowns_.assign(mass.begin(), mass.begin() + end);
  unknowns_.resize(2 * mass.size(), 0.0);
  const std::span signs = std::span(unknowns_).last(mass.size());
  add_terms(network_.drift, network_.drift.terms_within(classes_),
            drift_coefficients_.at(network_.drift, time), unknowns_, products_, signs);
  for (double& sign : signs) sign = sign > 0 ? 1 : -1;
  return unknowns_;
}

void MassActionLaw::rate(double time, std::span<const double> mass, std::span<double> change) {
  const std::span<const double> values = unknowns(time, mass);
  std::fill(change.begin(), change.end(), 0.0);
  add_terms(network_.rate, network_.rate.terms_within(classes_),
            rate_coefficients_.at(network_.rate, time), values, products_, change);
  for (const Id monomer : held_) change[monomer] = 0;
}

const SparseMatrix& MassActionLaw::jacobian(double time, std::span<const double> mass) {
  const std::span<const double> values = unknowns(time, mass);
  const PolynomialArray& array = network_.jacobian;
  array.evaluate(jacobian_coefficients_.at(array, time).first(array.terms_within(classes_)), values,
                 products_, jacobian_);
  return jacobian_;
}

std::vector<RateConstant> MassActionLaw::constants() const {
  const StateSpace& states = model_.states();
  std::vector<RateConstant> all;
  for (const Reaction& reaction : model_.reactions()) {
    all.push_back({reaction.text(states), -1, model_.basis().counts ? reaction.events : missing,
                   states.size_of(reaction.reactants.back())});
  }
  return all;
}

void MassActionLaw::add_gradient(double time, std::span<const double> mass,
                                 std::span<const double> adjoint, double weight,
                                 std::span<double> gradient) {
  network_.rate.monomials.evaluate(unknowns(time, mass), products_);
  std::vector<double> gain(adjoint.begin(), adjoint.end());
  for (const Id monomer : held_) gain[monomer] = 0;
  const double youth = model_.basis().aging.factor(time);
  const std::vector<double>& constants = constants_.of_stage(constants_.stage_at(time));
  // The contributions come reaction by reaction.
  const std::span contributions(network_.rate.contributions);
  const std::span terms(network_.rate.terms);
  const Id idle = model_.states().first_class() + static_cast<Id>(classes_);
  for (auto one = contributions.begin(); one != contributions.end();) {
    const Id reaction = one->reaction;
    // The rules' reactions come by rising host.
    if (model_.reactions()[reaction].reactants.back() >= idle) break;
    double events = weight * constants[reaction];
    if (youth != 1 && model_.reactions()[reaction].reactants.size() == 1) events *= youth;
    double sum = 0;
    for (; one != contributions.end() && one->reaction == reaction; ++one)
      sum += one->multiple * gain[terms[one->term].entry] * products_[terms[one->term].monomial];
    gradient[reaction] += events * sum;
  }
}

}  // namespace mmsm
