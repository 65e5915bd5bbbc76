#pragma once

#include <optional>

#include "propagate/strider.h"
#include "propagate/walker.h"

namespace mmsm {

struct Accuracy {
  /// Takes every step of a discrete model, and integrates rate equations to 1e-9 with pivoting.
  bool exact = false;
  double tolerance = 1e-6;
};

/// Moves a distribution forward. Rate equations are integrated. A discrete model is stepped
/// exactly until it changes so slowly that a stride is cheaper than the steps that it spans.
class Traveller {
 public:
  /// The dynamics and conditions must outlive it. `horizon` is as far as it will go.
  Traveller(Dynamics& dynamics, const Conditions& conditions, Accuracy accuracy,
            const Snapshot& start, Index horizon);

  [[nodiscard]] Walker& walker() { return walker_; }
  /// The size of any jumps to and fro over a bin edge that came after a stride, or were averaged.
  /// Their phase hangs on the last digits, so they limit the accuracy.
  [[nodiscard]] double chatter() const { return chatter_; }

  /// Goes to step `end`, calling `after(steps)` after each move with its length.
  void go_to(const Context& context, Index end, const std::function<void(Index)>& after = {});

 private:
  /// Integrates rate equations to a whole step, at most `limit`.
  void integrate(const Context& context, Index limit);
  /// Tries a stride of a discrete model. It may instead set exact steps to be taken first.
  void stride(const Context& context, Index limit);
  [[nodiscard]] double smooth_length(std::span<const double> mass);
  void step_exactly(const Context& context, Index count, const std::function<void(Index)>& after);

  Dynamics& dynamics_;
  const Conditions& conditions_;
  Accuracy accuracy_;
  Index horizon_;
  Walker walker_;
  Index states_;
  std::optional<Strider> strider_;
  bool striding_ = false;
  bool has_strided_ = false;
  bool averaging_ = false;
  /// Exact steps to take before the next stride, and how many have been taken in a row.
  Index owed_ = 0;
  Index stepped_ = 0;
  double chatter_ = 0;
};

}  // namespace mmsm
