#pragma once

#include <algorithm>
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
  /// Of those monomers. -1 adds all types, in the shares that the runs had.
  Id type = -1;
};

/// A value for each of the model's parameters, from one step until the next stage.
struct Stage {
  Index step = 0;
  std::vector<double> setting;
};

/// The circumstances under which a model is run.
struct Conditions {
  /// The total concentration over the model's.
  double concentration_ratio = 1;
  double smoothing = 0.25;
  /// A reservoir keeps the monomer concentration as it is.
  bool hold_monomers = false;
  std::vector<Intervention> interventions = {};
  /// By rising step, from 0. Empty keeps the model's own setting.
  std::vector<Stage> protocol = {};

  /// The place of the stage that is in force.
  [[nodiscard]] std::size_t stage_at(double time) const {
    const auto later = std::partition_point(
        protocol.begin(), protocol.end(),
        [&](const Stage& stage) { return static_cast<double>(stage.step) <= time; });
    return later == protocol.begin() ? 0 : later - protocol.begin() - 1;
  }
  /// The steps at which the mass or the rates jump, in no order.
  [[nodiscard]] std::vector<Index> jumps() const {
    std::vector<Index> steps;
    steps.reserve(interventions.size() + protocol.size());
    for (const Intervention& change : interventions) steps.push_back(change.step);
    for (const Stage& stage : protocol) steps.push_back(stage.step);
    return steps;
  }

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
