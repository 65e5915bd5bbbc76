#pragma once

#include <span>

#include "core/context.h"
#include "linalg/sparse.h"
#include "linalg/state_vector.h"

namespace mmsm {

/// The circumstances under which a model is run.
struct Conditions {
  /// The total concentration, as a ratio to the model's.
  double concentration = 1;
  double smoothing = 0.25;
};

/// A step's matrix as (1 - weight) P[lower] + weight P[upper].
struct Blend {
  Index lower = 0;
  Index upper = 0;
  double weight = 0;
};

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

  void add(const Support& support, double steps);
};

/// Moves probability within the rows of a matrix that stores its whole diagonal.
using Rewrite = std::function<void(SparseMatrix&)>;

/// Answers the one question that later stages ask of a model: given the distribution, what is the
/// transition matrix?
///
/// A *setting* is the few numbers of a distribution that decide its matrix, so that a backward pass
/// can store those instead of the distribution. An object holds the selected matrix and scratch
/// space, and serves one thread.
class Dynamics : public Interface {
 public:
  [[nodiscard]] virtual Index setting_size() const = 0;
  virtual void read_setting(const StateVector& mass, std::span<double> setting) const = 0;
  virtual void select(std::span<const double> setting) = 0;
  void select_for(const StateVector& mass) {
    std::vector<double> setting(setting_size());
    read_setting(mass, setting);
    select(setting);
  }

  /// y = x P and y = P x for the selected matrix. They may rearrange x.
  virtual void forward(StateVector& x, StateVector& y) = 0;
  virtual void backward(StateVector& x, StateVector& y) = 0;
  /// The selected matrix itself, for work at single steps.
  [[nodiscard]] virtual SparseMatrix matrix() const = 0;
  [[nodiscard]] virtual Blend blend() const = 0;
  /// The next state of a walk, for a random number in [0, 1).
  [[nodiscard]] virtual Id draw(Id state, double uniform) const = 0;

  /// Has an entry above zero wherever any of the matrices may.
  [[nodiscard]] virtual SparseMatrix graph() const = 0;
  /// The same settings, with each matrix rewritten before any blending.
  [[nodiscard]] virtual std::unique_ptr<Dynamics> rewritten(const Rewrite& rewrite) const = 0;

  [[nodiscard]] virtual bool well_sampled() const = 0;
  [[nodiscard]] virtual Support support(const StateVector& mass) const = 0;
  /// Gives the warnings that a solution with this record deserves.
  virtual void warn(const Context& context, const Trust& trust) const = 0;
};

}  // namespace mmsm
