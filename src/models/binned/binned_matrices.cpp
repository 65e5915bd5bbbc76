#include "models/binned/binned_matrices.h"

#include "models/binned/bins.h"

namespace mmsm {

BinnedMatrices::BinnedMatrices(const BinnedModel& model, const Conditions& conditions)
    : model_(model),
      conditions_(conditions),
      edges_(swept_edges(model.edges(), conditions.concentration_ratio)),
      monomers_{"", model.states().monomers()},
      forward_orders_(std::make_shared<std::vector<Order>>(2 * bins())),
      forward_(2 * bins()),
      backward_(2 * bins()) {}

void BinnedMatrices::select_fraction(double fraction) {
  blend_ = blend_at(edges_, conditions_.smoothing, fraction);
}

void BinnedMatrices::forward(StateVector& x, StateVector& y) {
  std::unique_ptr<SlicedMatrix>& sliced = forward_[piece()];
  if (!sliced) {
    const SparseMatrix upper = bin_matrix(blend_.upper).transposed();
    sliced = std::make_unique<SlicedMatrix>(bin_matrix(blend_.lower).transposed(),
                                            blend_.lower == blend_.upper ? nullptr : &upper,
                                            (*forward_orders_)[piece()]);
    (*forward_orders_)[piece()] = sliced->order();
  }
  sliced->multiply(blend_.weight, x, y);
}

void BinnedMatrices::backward(StateVector& x, StateVector& y) {
  std::unique_ptr<SlicedMatrix>& sliced = backward_[piece()];
  if (!sliced) {
    sliced = std::make_unique<SlicedMatrix>(
        bin_matrix(blend_.lower),
        blend_.lower == blend_.upper ? nullptr : &bin_matrix(blend_.upper));
  }
  sliced->multiply(blend_.weight, x, y);
}

const SparseMatrix& BinnedMatrices::matrix() {
  return blended_ = mmsm::blend(bin_matrix(blend_.lower), bin_matrix(blend_.upper), blend_.weight);
}

Id BinnedMatrices::draw(Id state, double uniform) const {
  // The one number first picks the bin, and what is left of it picks within the row.
  if (uniform < blend_.weight) return bin_matrix(blend_.upper).draw(state, uniform / blend_.weight);
  return bin_matrix(blend_.lower).draw(state, (uniform - blend_.weight) / (1 - blend_.weight));
}

SparseMatrix BinnedMatrices::graph() const {
  SparseMatrix all = bin_matrix(0);
  for (Index bin = 1; bin < bins(); ++bin) {
    all = mmsm::blend(all, bin_matrix(bin), 1 / static_cast<double>(bin + 1));
  }
  return all;
}

std::unique_ptr<MatrixSource> BinnedMatrices::redirected(
    const Redirect& redirect, std::span<const double> /*typical*/) const {
  auto copy = std::make_unique<BinnedMatrices>(model_, conditions_);
  copy->forward_orders_ = forward_orders_;
  for (Index bin = 0; bin < bins(); ++bin)
    apply_redirect(redirect, copy->redirected_.emplace_back(bin_matrix(bin).with_diagonal()));
  return copy;
}

}  // namespace mmsm
