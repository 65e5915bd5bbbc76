#pragma once

#include "linalg/sliced_matrix.h"
#include "models/binned/binned_law.h"

namespace mmsm {

/// A binned model under given conditions. Its setting is the monomer fraction.
class BinnedDynamics final : public Dynamics {
 public:
  BinnedDynamics(const BinnedModel& model, const Conditions& conditions);

  [[nodiscard]] Index setting_size() const override { return 1; }
  void read_setting(const StateVector& mass, std::span<double> setting) const override;
  void select(std::span<const double> setting) override;

  void forward(StateVector& x, StateVector& y) override;
  void backward(StateVector& x, StateVector& y) override;
  [[nodiscard]] SparseMatrix matrix() const override;
  [[nodiscard]] Blend blend() const override { return blend_; }
  [[nodiscard]] Id draw(Id state, double uniform) const override;

  [[nodiscard]] SparseMatrix graph() const override;
  [[nodiscard]] std::unique_ptr<Dynamics> rewritten(const Rewrite& rewrite) const override;

  [[nodiscard]] RateLaw& rate_law() override { return law_; }
  void finish_step(Index step, const StateVector& before, StateVector& after) const override;

  [[nodiscard]] bool well_sampled() const override;
  [[nodiscard]] Support support(const StateVector& mass) const override;
  void warn(const Context& context, const Trust& trust, const Snapshot& last) const override;

 private:
  /// The rows of a bin that its own counts did not give.
  struct Guesses {
    std::vector<std::pair<Id, double>> borrowed_and_leaving;
    std::vector<Id> stuck;
  };

  [[nodiscard]] const SparseMatrix& bin_matrix(Index bin) const {
    return rewritten_.empty() ? model_.bins()[bin].matrix : rewritten_[bin];
  }
  /// Bins and the pairs between them alternate: piece 2b is bin b alone.
  [[nodiscard]] Index piece() const { return blend_.lower + blend_.upper; }

  const BinnedModel& model_;
  Conditions conditions_;
  std::vector<double> edges_;
  BinnedLaw law_;
  std::vector<Id> monomers_;
  std::vector<Guesses> guesses_;
  std::vector<SparseMatrix> rewritten_;
  /// By piece. Rewritten copies share these, so that vectors pass between them unpermuted.
  std::shared_ptr<std::vector<Order>> forward_orders_;
  double fraction_ = 1;
  Blend blend_;
  /// By piece, each laid out when it is first needed.
  std::vector<std::unique_ptr<SlicedMatrix>> forward_;
  std::vector<std::unique_ptr<SlicedMatrix>> backward_;
};

}  // namespace mmsm
