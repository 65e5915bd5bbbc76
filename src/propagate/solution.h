#pragma once

#include "models/model.h"
#include "propagate/horizon.h"
#include "propagate/traveller.h"

namespace mmsm {

struct PropagateOptions {
  Horizon horizon;
  Conditions conditions;
  Accuracy accuracy;
  /// Mass by state. Empty starts from monomers.
  std::vector<double> start;
};

/// A monomer fraction that was lower than any before it.
struct Low {
  Index step;
  double fraction;
};

/// The forward equation, solved. It holds the kept steps and a bounded number of checkpoints, and
/// any other step is recomputed from those.
struct Solution {
  std::shared_ptr<const Model> model;
  Conditions conditions;
  std::vector<Snapshot> kept;
  /// From step 0, about `checkpoint_spacing` exact steps of work apart.
  std::vector<Snapshot> checkpoints;
  Index checkpoint_spacing = 64;
  Index moves_unsaved = 0;
  Accuracy accuracy;
  Snapshot last;
  Trust trust;
  /// The last such fraction of each stretch between checkpoints.
  std::vector<Low> record_lows;
  bool low_is_open = false;

  [[nodiscard]] Index steps() const { return last.step; }
  [[nodiscard]] double time_of(Index step) const {
    return static_cast<double>(step) * model->basis().lag_time;
  }
  /// Without the warnings, which were given when the solution was made.
  [[nodiscard]] std::unique_ptr<Dynamics> dynamics(const Context& context) const;
  /// `wanted` in order and without repeats, or the kept steps if it is empty.
  [[nodiscard]] std::vector<Index> steps_or_kept(std::span<const Index> wanted) const;
  /// Fails for a step outside the solution.
  [[nodiscard]] Snapshot at(const Context& context, Index step) const;
};

Solution propagate(const Context& context, std::shared_ptr<const Model> model,
                   const PropagateOptions& options);

/// The solution continued to a later horizon, as if it had been solved that far at once.
Solution extend(const Context& context, Solution solution, const Horizon& horizon);

}  // namespace mmsm
