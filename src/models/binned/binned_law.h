#pragma once

#include "models/binned/binned_model.h"

namespace mmsm {

/// The change that one step of a binned model makes, with the feedback of the monomer fraction.
///
/// Its constants are the chances to leave a state, in each bin's own rows. The chance to stay makes
/// up for a change in one, and a borrowed row changes with the row that it copies.
class BinnedLaw final : public RateLaw {
 public:
  BinnedLaw(const BinnedModel& model, const Conditions& conditions);

  [[nodiscard]] Unknown unknown() const override { return Unknown::conserved_mass; }
  [[nodiscard]] bool discrete() const override { return true; }
  void rate(double time, std::span<const double> mass, std::span<double> change) override;
  const SparseMatrix& jacobian(double time, std::span<const double> mass) override;
  std::span<const Id> elimination_order() override;

  [[nodiscard]] std::vector<RateConstant> constants() const override;
  [[nodiscard]] Index constant_count() const override;
  void add_gradient(double time, std::span<const double> mass, std::span<const double> adjoint,
                    double weight, std::span<double> gradient) override;

  Piece enter(std::span<const double> mass) override;
  double chatter(std::span<const double> mass, bool soften) override;

 private:
  /// The fractions between which an edge's two bins are blended.
  struct Ramp {
    double from;
    double to;
  };

  /// P - I of a bin, made when it is first needed.
  const SparseMatrix& generator(Index bin);
  [[nodiscard]] double upper_weight(std::span<const double> mass) const;
  /// Sets `response_` to what the upper bin would change, less what the lower one does, which it
  /// leaves in `change`.
  void compare_bins(Index lower, std::span<const double> mass, std::span<double> change);
  void lay_out_jacobian();
  /// By bin and state, the number of the first constant in that row, and last the count of all.
  [[nodiscard]] std::vector<Index> number_constants() const;

  const BinnedModel& model_;
  Selection monomers_;
  std::vector<double> edges_;
  /// By edge.
  std::vector<Ramp> ramps_;
  std::vector<SparseMatrix> generators_;
  std::vector<Id> order_;
  std::vector<Index> first_constants_;

  Index lower_ = -1;
  Index upper_ = -1;
  /// The upper bin's weight is 1/2 + slope (fraction - edge).
  double slope_ = 0;
  /// For a blend of the bin `jacobian_bin_` with the next.
  SparseMatrix jacobian_;
  Index jacobian_bin_ = -1;
  std::vector<double> response_;
  std::vector<double> scratch_;
};

}  // namespace mmsm
