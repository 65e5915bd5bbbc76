#include "models/reactions/mass_action_matrices.h"

#include "models/reactions/mass_action_law.h"

namespace mmsm {

MassActionMatrices::MassActionMatrices(const MassActionModel& model, const Conditions& conditions)
    : generator_(subunit_generator(model.states(), model.reactions())),
      coefficients_(generator_.coefficients(mass_constants(
          model.states(), model.reactions(), constants_of(model), conditions.concentration))) {}

void MassActionMatrices::fill(std::span<const double> mass, std::vector<double>& products,
                              SparseMatrix& matrix) const {
  generator_.evaluate(coefficients_, mass, products, matrix);
  for (Id state = 0; state < matrix.size(); ++state)
    matrix.entries()[matrix.position(state, state)].value = -matrix.leaving(state);
}

SparseMatrix MassActionMatrices::graph() const {
  SparseMatrix all = generator_.pattern;
  for (SparseMatrix::Entry& entry : all.entries()) entry.value = 0;
  for (const PolynomialArray::Term& term : generator_.terms) all.entries()[term.entry].value = 1;
  return all;
}

std::unique_ptr<MatrixSource> MassActionMatrices::redirected(
    const Redirect& redirect, std::span<const double> typical) const {
  // A trace of every state gives each possible transition a rate.
  std::vector<double> mass(typical.begin(), typical.end());
  for (double& value : mass) value += 1e-20;
  std::vector<double> products;
  SparseMatrix rates;
  fill(mass, products, rates);
  const std::vector<Index> targets = redirect(rates);
  PolynomialArray moved = generator_;
  for (PolynomialArray::Term& term : moved.terms) term.entry = static_cast<Id>(targets[term.entry]);
  return std::make_unique<MassActionMatrices>(std::move(moved), coefficients_);
}

}  // namespace mmsm
