#pragma once

#include "models/binned/binned_model.h"

namespace mmsm {

/// The change that one step of a binned model makes, with the feedback of the monomer fraction.
class BinnedLaw final : public RateLaw {
 public:
  /// `edges` are the model's, swept to the concentration.
  BinnedLaw(const BinnedModel& model, std::vector<double> edges, const Conditions& conditions);

  [[nodiscard]] bool discrete() const override { return true; }
  [[nodiscard]] bool closed() const override { return true; }
  void rate(std::span<const double> mass, std::span<double> change) override;
  const SparseMatrix& jacobian(std::span<const double> mass) override;
  [[nodiscard]] Index pattern_id() const override { return lower_ + upper_; }

  [[nodiscard]] double monomer_fraction(std::span<const double> mass) const override {
    return monomers_.sum(mass);
  }
  Piece enter(std::span<const double> mass) override;
  double chatter(std::span<const double> mass, bool soften) override;

 private:
  /// The fractions between which an edge's two bins are blended.
  struct Ramp {
    double from;
    double to;
  };

  void use_bins(Index lower, Index upper);

  const BinnedModel& model_;
  Selection monomers_;
  std::vector<double> edges_;
  /// By edge.
  std::vector<Ramp> ramps_;
  /// Where the sampled ranges end, so that a stride does not pass that step unnoticed.
  std::vector<double> watched_;

  Index lower_ = -1;
  Index upper_ = -1;
  /// The upper bin's weight is 1/2 + slope (fraction - edge).
  double slope_ = 0;
  /// P - I of the lower bin, the upper's minus that, and their blend, all with one pattern.
  SparseMatrix base_;
  SparseMatrix difference_;
  SparseMatrix jacobian_;
  std::vector<double> response_;
};

}  // namespace mmsm
