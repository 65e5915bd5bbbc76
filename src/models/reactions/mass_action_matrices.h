#pragma once

#include "models/reactions/coefficients.h"
#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// The rates at which a subunit goes from state to state in a mass-action model.
class MassActionMatrices final : public MatrixSource {
 public:
  MassActionMatrices(const MassActionModel& model, const Conditions& conditions);
  MassActionMatrices(PolynomialArray generator, Coefficients coefficients)
      : generator_(std::move(generator)), coefficients_(std::move(coefficients)) {}

  void select(double time, std::span<const double> mass) override;
  [[nodiscard]] const SparseMatrix& matrix() override { return matrix_; }
  [[nodiscard]] SparseMatrix graph() const override;
  [[nodiscard]] std::unique_ptr<MatrixSource> redirected(
      const Redirect& redirect, std::span<const double> typical) const override;

 private:
  PolynomialArray generator_;
  Coefficients coefficients_;
  std::vector<double> products_;
  SparseMatrix matrix_;
  /// Where each state's own entry is.
  std::vector<Index> diagonal_;
};

}  // namespace mmsm
