#pragma once

#include "models/reactions/mass_action_model.h"
#include "models/reactions/network.h"

namespace mmsm {

/// The rates at which a subunit goes from state to state in a mass-action model.
class MassActionMatrices final : public MatrixSource {
 public:
  MassActionMatrices(const MassActionModel& model, const Conditions& conditions);
  MassActionMatrices(PolynomialArray generator, std::vector<double> coefficients)
      : generator_(std::move(generator)), coefficients_(std::move(coefficients)) {}

  void select(std::span<const double> mass) override { fill(mass, products_, matrix_); }
  [[nodiscard]] const SparseMatrix& matrix() override { return matrix_; }
  [[nodiscard]] SparseMatrix graph() const override;
  [[nodiscard]] std::unique_ptr<MatrixSource> redirected(
      const Redirect& redirect, std::span<const double> typical) const override;

 private:
  void fill(std::span<const double> mass, std::vector<double>& products,
            SparseMatrix& matrix) const;

  PolynomialArray generator_;
  std::vector<double> coefficients_;
  std::vector<double> products_;
  SparseMatrix matrix_;
};

}  // namespace mmsm
