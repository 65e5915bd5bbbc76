#pragma once

#include <memory>

#include "core/context.h"
#include "linalg/state_vector.h"
#include "models/conditions.h"
#include "models/rate_law.h"

namespace mmsm {

/// How well the data supports one step.
struct Support {
  /// The mass in states whose row is borrowed, and how much of it leaves them in this step.
  double borrowed_mass = 0;
  double borrowed_flow = 0;
  /// The mass in states that stay put only because they have no row.
  double stuck_mass = 0;
};

/// Support, summed up over a solution.
struct Trust {
  /// The first step outside the well-sampled range, or -1, and its monomer fraction.
  Index left_range_at = -1;
  double left_range_fraction = missing;
  /// The highest values, and the total flow.
  double borrowed_mass = 0;
  double stuck_mass = 0;
  double borrowed_flow = 0;

  /// As Propagator::chatter().
  double chatter = 0;

  void add(const Support& support, double steps);
};

/// How far perturbing the least known constants moves any size's yield.
struct Fragility {
  double change = 0;
  /// Where that starts to matter. It has no mass if it never does.
  Snapshot from;
};

/// Says how far the data behind a model supports a solution.
class SamplingJudge : public Interface {
 public:
  [[nodiscard]] virtual bool well_sampled(double monomer_fraction) const = 0;
  [[nodiscard]] virtual Support support(const StateVector& mass) const = 0;
  /// The law with its least known constants moved by their errors. Null if there are none such.
  [[nodiscard]] virtual std::unique_ptr<RateLaw> perturbed_law() const { return nullptr; }
  /// Gives the warnings that a solution with this record deserves.
  virtual void warn(const Context& context, const Trust& trust, const Fragility& fragility,
                    const Snapshot& last) const = 0;
};

}  // namespace mmsm
