#pragma once

#include <vector>

#include "core/types.h"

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

}  // namespace mmsm
