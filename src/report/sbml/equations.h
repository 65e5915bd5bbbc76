#pragma once

#include <map>

#include "models/reactions/mass_action_model.h"
#include "propagate/solution.h"

namespace mmsm::sbml {

/// A model's rate equations as a chemist writes them: in number concentrations over c0, and in the
/// time of the runs.
struct Equations {
  /// All that happens at one step.
  struct Change {
    double dilution = 1;
    /// By monomer state.
    std::map<Id, double> added;
    /// From then on. Empty if they stay.
    std::vector<double> terms;
  };

  /// Refuses a model or conditions that such equations do not describe.
  Equations(const Context& context, const Model& given, const PropagateOptions& options);

  [[nodiscard]] bool held(Id state) const {
    return hold_monomers && model.states().size_of(state) == 1;
  }
  [[nodiscard]] bool ages(const Reaction& reaction) const {
    return aging.exponent != 0 && reaction.reactants.size() == 1;
  }

  /// The clusters that each state gains in one event.
  [[nodiscard]] std::vector<std::pair<Id, double>> gains(const Reaction& reaction) const;
  /// The same for each subunit that the clusters of a size class drift either way.
  [[nodiscard]] std::vector<std::pair<Id, double>> damping(Id state) const;

  const MassActionModel& model;
  std::vector<double> start;
  /// One per reaction, once any aging has ended.
  std::vector<double> constants;
  /// Under a protocol, the relative terms of its first stage. Otherwise empty.
  std::vector<double> terms;
  Aging aging;
  bool hold_monomers = false;
  /// By their time, which is above 0.
  std::map<double, Change> changes;
};

}  // namespace mmsm::sbml
