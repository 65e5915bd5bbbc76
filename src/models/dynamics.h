#pragma once

#include <span>

#include "core/context.h"
#include "linalg/sparse.h"
#include "linalg/state_vector.h"
#include "models/rate_law.h"

namespace mmsm {

/// The mass in each state at one step, over the total at the start.
struct Snapshot {
  Index step = 0;
  std::vector<double> mass;

  [[nodiscard]] double total() const;
  /// Over the total at this step, which differs once subunits have come or gone.
  [[nodiscard]] std::vector<double> fractions() const;
};

/// Dilutes by a factor, and then adds monomers, as a ratio to the model's concentration.
struct Intervention {
  Index step = 0;
  double dilution = 1;
  double added = 0;
};

/// The circumstances under which a model is run.
struct Conditions {
  /// The total concentration, as a ratio to the model's.
  double concentration = 1;
  double smoothing = 0.25;
  /// A reservoir keeps the monomer concentration as it is.
  bool hold_monomers = false;
  std::vector<Intervention> interventions = {};

  /// Whether the total concentration can change.
  [[nodiscard]] bool open() const { return hold_monomers || !interventions.empty(); }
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

  /// How far shaking the least known constants moves a size's yield, and where that starts to
  /// matter.
  double fragility = 0;
  Snapshot fragile_from;

  /// As Traveller::chatter().
  double chatter = 0;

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

  /// Of the plain matrices, even if these are rewritten.
  [[nodiscard]] virtual RateLaw& rate_law() = 0;
  /// Corrects `after`, which the matrix made from `before`, for what the conditions keep fixed.
  virtual void finish_step(Index step, const StateVector& before, StateVector& after) const = 0;
  /// Applies the interventions that are due at `step`.
  virtual void intervene(Index /*step*/, StateVector& /*mass*/) const {}

  [[nodiscard]] virtual bool well_sampled() const = 0;
  [[nodiscard]] virtual Support support(const StateVector& mass) const = 0;
  /// The same with its least known numbers moved by their errors. Null if there are none such.
  [[nodiscard]] virtual std::unique_ptr<Dynamics> shaken() const { return nullptr; }
  /// Gives the warnings that a solution with this record deserves.
  virtual void warn(const Context& context, const Trust& trust, const Snapshot& last) const = 0;
};

}  // namespace mmsm
