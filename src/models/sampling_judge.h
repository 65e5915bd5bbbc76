#pragma once

#include <memory>

#include "core/context.h"
#include "linalg/state_vector.h"
#include "models/conditions.h"
#include "models/rate_law.h"

namespace mmsm {

/// How much of a solution lies where the runs have little data.
struct Coverage {
  /// The same of one step.
  struct Step {
    /// The mass in states whose row is borrowed, and how much of it leaves them in this step.
    double borrowed_mass = 0;
    double borrowed_flow = 0;
    /// The mass in states that stay put only because they have no row.
    double stuck_mass = 0;
  };

  /// The first step outside the well-sampled range, or -1, and its monomer fraction.
  Index left_range_at = -1;
  double left_range_fraction = missing;
  /// The highest values, and the total flow.
  double borrowed_mass = 0;
  double stuck_mass = 0;
  double borrowed_flow = 0;
  /// As Propagator::chatter().
  double chatter = 0;
  /// How far the errors of the reactions seen least move any size's yield; NaN until that is
  /// needed. The snapshot is from where it starts to matter, and has no mass if it never does.
  double rare_change = missing;
  Snapshot rare_from = {};

  void add(const Step& step, double steps);
};

/// Says how far the data behind a model supports a solution.
class SamplingJudge : public Interface {
 public:
  /// Whether it has rates of its own for this monomer fraction. Rate equations have for any.
  [[nodiscard]] virtual bool well_sampled(double /*monomer_fraction*/) const { return true; }
  [[nodiscard]] virtual Coverage::Step support(const StateVector& mass) const = 0;
  /// The law with its least known constants moved by their errors. Null if there are none such.
  [[nodiscard]] virtual std::unique_ptr<RateLaw> perturbed_law() const { return nullptr; }
  /// Gives the warnings that a solution with this record deserves.
  virtual void warn(const Context& context, const Coverage& coverage,
                    const Snapshot& last) const = 0;
};

}  // namespace mmsm
