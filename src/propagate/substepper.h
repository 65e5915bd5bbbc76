#pragma once

#include <memory>

#include "core/context.h"
#include "models/rate_law.h"

namespace mmsm {

/// Takes a stride in 1, 2, 3... equal substeps h of the linearly implicit Euler method,
/// (I - hJ) d = h f. For a discrete map the matrix is I - (h - 1)J, so that h = 1 is one exact
/// step.
class Substepper : public Interface {
 public:
  [[nodiscard]] virtual int most_substeps() const = 0;
  /// Whether a further number of substeps costs nothing, as all are taken at once.
  [[nodiscard]] virtual bool all_at_once() const = 0;

  /// `mass` must stay as it is until the stride's last change() has been asked for.
  virtual void start(const Context& context, std::span<const double> mass, double length) = 0;
  /// Returns false if the matrix is singular.
  virtual bool change(const Context& context, int substeps, std::vector<double>& result) = 0;

  /// How many exact steps cost as much as the last stride. It is counted, not timed, so that a
  /// result does not depend on the machine.
  [[nodiscard]] virtual double cost() const { return 0; }
  /// The lowest and highest monomer fraction inside the last stride.
  [[nodiscard]] virtual RateLaw::Piece visited() const { return {0, 0}; }
};

/// With `pivoting`, SuperLU factorises each matrix in turn. Without, all are factorised at once in
/// vector lanes, in SuperLU's order. That is several times faster, and a bad pivot shows as a large
/// error, which shortens the stride.
std::unique_ptr<Substepper> make_substepper(RateLaw& law, bool pivoting);

}  // namespace mmsm
