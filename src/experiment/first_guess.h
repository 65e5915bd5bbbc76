#pragma once

#include "experiment/experiment.h"

namespace mmsm {

/// Coordinates from which least squares finds the fit, even if the start is off by many powers of
/// ten. There is one for each power of the concentration that is still in question, the best first.
std::vector<Coordinates> first_guesses(const Context& context, const Experiment& experiment);

}  // namespace mmsm
