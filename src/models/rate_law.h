#pragma once

#include <string>

#include "linalg/ode_system.h"

namespace mmsm {

/// One counted rate of a model: a transition in a bin, or a reaction.
struct RateConstant {
  std::string name;
  /// -1 for a reaction.
  Index bin = -1;
  /// NaN for a model without counts.
  double events = missing;
  /// Of the largest cluster that it starts from.
  Id size = 0;
};

/// How fast a distribution changes, with its derivatives by the state and by the constants.
///
/// A law may be smooth only in pieces, between kinks in the monomer fraction. It then follows the
/// piece that was entered last, continued past its ends.
class RateLaw : public OdeSystem {
 public:
  struct Piece {
    double low = -infinity;
    double high = infinity;
  };

  [[nodiscard]] virtual std::vector<RateConstant> constants() const = 0;
  [[nodiscard]] virtual Index constant_count() const = 0;
  /// Adds to `gradient` the derivative of `weight` (rate . adjoint) by the logarithm of each
  /// constant.
  virtual void add_gradient(double time, std::span<const double> mass,
                            std::span<const double> adjoint, double weight,
                            std::span<double> gradient) = 0;

  virtual Piece enter(std::span<const double> /*mass*/) { return {}; }

  /// *Chatter* is a solution's jumping to and fro over a kink. This gives the size of the jumps,
  /// or 0. With `soften`, it spreads that kink just enough for the law to follow their mean.
  virtual double chatter(std::span<const double> /*mass*/, bool /*soften*/) { return 0; }
};

}  // namespace mmsm
