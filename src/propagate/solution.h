#pragma once

#include "models/model.h"
#include "propagate/horizon.h"
#include "propagate/integrator/accuracy.h"
#include "propagate/integrator/dense_solution.h"

namespace mmsm {

struct PropagateOptions {
  Horizon horizon;
  Conditions conditions;
  Accuracy accuracy;
  /// Mass by state. Empty starts from monomers.
  std::vector<double> start;
};

struct Checkpoint : Snapshot {
  /// The lowest monomer fraction up to here.
  double lowest_fraction = 0;
};

/// The forward equation, solved. It holds the integrator's nodes, and a bounded number of
/// checkpoints from which exact steps are taken again.
struct Solution {
  std::shared_ptr<const Model> model;
  Conditions conditions;
  Accuracy accuracy;
  /// As the options gave it.
  std::vector<double> start;
  std::vector<Snapshot> kept;
  DenseSolution trajectory;
  /// From step 0, about `checkpoint_spacing` exact steps of work apart.
  std::vector<Checkpoint> checkpoints;
  Index checkpoint_spacing = 64;
  Index work_since_checkpoint = 0;
  Snapshot last;
  double lowest_fraction = infinity;
  Coverage coverage;

  [[nodiscard]] Index steps() const { return last.step; }
  [[nodiscard]] double shown(const Yield& yield, const Snapshot& at) const {
    return yield.of(model->states(), at.mass, conditions.concentration_ratio, at.step);
  }
  [[nodiscard]] double time_of(Index step) const {
    return static_cast<double>(step) * model->basis().lag_time;
  }
  [[nodiscard]] std::unique_ptr<MatrixSource> matrices() const {
    return model->matrices(conditions);
  }
  /// Sorted times, between any two neighbours of which the solution changes little.
  [[nodiscard]] std::vector<double> mesh() const;
  /// `wanted` in order and without repeats, or the kept steps if it is empty.
  [[nodiscard]] std::vector<Index> steps_or_kept(std::span<const Index> wanted) const;
  /// Fails for a step outside the solution.
  [[nodiscard]] Snapshot at(const Context& context, Index step) const;
};

/// Checks the options, and gives the distribution at step 0.
Snapshot starting_snapshot(const Model& model, const PropagateOptions& options);

Solution propagate(const Context& context, std::shared_ptr<const Model> model,
                   const PropagateOptions& options);

/// The solution continued to a later horizon, as if it had been solved that far at once.
Solution extend(const Context& context, Solution solution, const Horizon& horizon);

}  // namespace mmsm
