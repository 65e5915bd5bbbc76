#pragma once

#include "linalg/sliced_matrix.h"
#include "models/binned/binned_model.h"

namespace mmsm {

/// The blended matrices of a binned model under given conditions.
class BinnedMatrices final : public StepMatrices {
 public:
  BinnedMatrices(const BinnedModel& model, const Conditions& conditions);

  void select(double /*time*/, std::span<const double> mass) override {
    select_fraction(monomers_.sum(mass));
  }
  [[nodiscard]] const SparseMatrix& matrix() override;
  [[nodiscard]] Blend blend() const override { return blend_; }
  [[nodiscard]] SparseMatrix graph() const override;
  [[nodiscard]] std::unique_ptr<MatrixSource> redirected(
      const Redirect& redirect, std::span<const double> typical) const override;

  [[nodiscard]] double fraction_of(const StateVector& mass) const override {
    return mass.sum(monomers_.states);
  }
  void select_fraction(double fraction) override;
  void forward(StateVector& x, StateVector& y) override;
  void backward(StateVector& x, StateVector& y) override;
  [[nodiscard]] Id draw(Id state, double uniform) const override;

 private:
  [[nodiscard]] Index bins() const { return std::ssize(edges_) - 1; }
  [[nodiscard]] const SparseMatrix& bin_matrix(Index bin) const {
    return redirected_.empty() ? model_.bins()[bin].matrix : redirected_[bin];
  }
  /// Bins and the pairs between them alternate: piece 2b is bin b alone.
  [[nodiscard]] Index piece() const { return blend_.lower + blend_.upper; }

  const BinnedModel& model_;
  Conditions conditions_;
  std::vector<double> edges_;
  Selection monomers_;
  std::vector<SparseMatrix> redirected_;
  /// By piece. Redirected copies share these, so that vectors pass between them unpermuted.
  std::shared_ptr<std::vector<Order>> forward_orders_;
  Blend blend_;
  SparseMatrix blended_;
  /// By piece, each laid out when it is first needed.
  std::vector<std::unique_ptr<SlicedMatrix>> forward_;
  std::vector<std::unique_ptr<SlicedMatrix>> backward_;
};

}  // namespace mmsm
