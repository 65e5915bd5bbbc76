#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// One counted rate of a model: a transition in a bin, or a reaction.
struct Parameter {
  std::string name;
  /// -1 for a reaction.
  Index bin = -1;
  double events = 0;
  /// Of the largest cluster that it starts from.
  Id size = 0;
};

/// How a final yield responds to each parameter, by the adjoint method.
struct Sensitivity {
  /// The monomer fraction is cut into this many slices, from 0 to 1. The top one takes any more.
  static constexpr Index slices = 10;

  std::vector<Parameter> parameters;
  /// By slice, then by parameter: the change of the yield per relative change of the parameter
  /// while the solution is in that slice.
  std::vector<std::vector<double>> response;
  /// By slice: how much of the yield comes or goes there outside the well-sampled range.
  std::vector<double> extrapolated;
};

/// The solution's kept steps must lie closely.
Sensitivity sensitivity_of(const Context& context, const Solution& solution,
                           const std::vector<Id>& yield_states);

}  // namespace mmsm
