#pragma once

#include "propagate/substepper.h"

namespace mmsm {

/// Error-controlled implicit strides, by extrapolation.
///
/// A stride's results with 1, 2, 3... substeps are a series in the substep h. A polynomial through
/// them gives the limit, which is h = 0 for rate equations and h = 1 for a discrete map, and its
/// last term gives the error.
class Strider {
 public:
  /// `tolerance` is for a whole solution, summed over the states.
  Strider(RateLaw& law, double tolerance, bool pivoting);

  /// Advances `mass` by `length` and returns true, or leaves it and returns false. Either way it
  /// then proposes the next length.
  bool attempt(const Context& context, std::vector<double>& mass, double length);

  /// The length that the error allows.
  [[nodiscard]] double proposal() const { return proposal_; }
  void propose(double length) { proposal_ = length; }
  /// The longest stride from `mass`, up to `length`, that is not expected to pass a kink.
  [[nodiscard]] double short_of_kink(std::span<const double> mass, double length);
  void forget_kink() { to_kink_ = infinity; }
  [[nodiscard]] double cost() const { return substepper_->cost(); }

 private:
  struct Estimate {
    std::vector<double> change;
    /// As a share of what is allowed.
    double error = infinity;
    double growth = 0.1;
  };

  Estimate extrapolate(const Context& context, std::span<const double> mass, double length);
  [[nodiscard]] double error_of(std::span<const double> mass, std::span<const double> best,
                                std::span<const double> second) const;
  bool stays_in(RateLaw::Piece piece, std::span<const double> from, std::span<const double> to,
                double length);

  RateLaw& law_;
  double tolerance_;
  std::unique_ptr<Substepper> substepper_;
  double proposal_ = 1;
  double to_kink_ = infinity;
};

}  // namespace mmsm
