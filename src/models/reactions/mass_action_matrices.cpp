#include "models/reactions/mass_action_matrices.h"

#include "models/reactions/mass_action_law.h"

namespace mmsm {

MassActionMatrices::MassActionMatrices(const MassActionModel& model, const Conditions& conditions)
    : generator_(subunit_generator(model.states(), model.reactions())),
      coefficients_({model, constants_of(model), conditions}) {}

void MassActionMatrices::select(double time, std::span<const double> mass) {
  generator_.evaluate(coefficients_.at(generator_, time), mass, products_, matrix_);
  const std::span<SparseMatrix::Entry> entries = matrix_.entries();
  for (Id state = static_cast<Id>(diagonal_.size()); state < matrix_.size(); ++state)
    diagonal_.push_back(matrix_.position(state, state));
  for (Id state = 0; state < matrix_.size(); ++state)
    entries[diagonal_[state]].value = -matrix_.leaving(state);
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
  MassActionMatrices settled(generator_, coefficients_);
  settled.select(infinity, mass);
  const std::vector<Index> targets = redirect(settled.matrix());
  PolynomialArray moved = generator_;
  for (PolynomialArray::Term& term : moved.terms) term.entry = static_cast<Id>(targets[term.entry]);
  return std::make_unique<MassActionMatrices>(std::move(moved), coefficients_);
}

}  // namespace mmsm
