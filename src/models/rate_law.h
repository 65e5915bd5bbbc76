#pragma once

#include <span>

#include "linalg/sparse.h"

namespace mmsm {

/// How fast a distribution changes, for implicit methods. An object serves one thread.
///
/// A law may be smooth only in pieces, between kinks in the monomer fraction. It then follows the
/// piece that was entered last, continued past its ends.
class RateLaw : public Interface {
 public:
  struct Piece {
    double low = -infinity;
    double high = infinity;
  };

  /// Whether the rate is the change over one whole step, and not a derivative.
  [[nodiscard]] virtual bool discrete() const = 0;
  /// Whether the total mass stays the same.
  [[nodiscard]] virtual bool closed() const = 0;

  virtual void rate(std::span<const double> mass, std::span<double> change) = 0;

  /// Row j holds the derivatives by mass j. It has the whole diagonal, and its pattern changes only
  /// when pattern_id() does.
  virtual const SparseMatrix& jacobian(std::span<const double> mass) = 0;
  [[nodiscard]] virtual Index pattern_id() const { return 0; }

  [[nodiscard]] virtual double monomer_fraction(std::span<const double> /*mass*/) const {
    return 0;
  }
  virtual Piece enter(std::span<const double> /*mass*/) { return {}; }

  /// If the solution jumps to and fro over a kink, the size of the jumps; otherwise 0. With
  /// `soften`, it spreads that kink just enough for the law to follow their mean.
  virtual double chatter(std::span<const double> /*mass*/, bool /*soften*/) { return 0; }
};

}  // namespace mmsm
