#pragma once

#include "design/protocol_space.h"
#include "models/termination.h"

namespace mmsm {

/// A value at a point, and its gradient unless that is empty.
using Objective = std::function<double(std::span<const double> point, std::span<double> gradient)>;

struct Maximum {
  std::vector<double> point;
  double value = -infinity;
  Termination termination = Termination::converged;
};

/// A local maximum in the unit cube, by Kraft's SLSQP as NLopt has it. `start` keeps the
/// constraints, and so does the result, which is never lower.
Maximum maximise(const Objective& objective, std::vector<double> start,
                 std::span<const ProtocolSpace::Constraint> constraints, Index most_evaluations);

}  // namespace mmsm
