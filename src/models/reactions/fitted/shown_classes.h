#pragma once

#include "models/reactions/fitted/shown_states.h"

namespace mmsm {

/// From the states of a network to those of its model, in which size classes follow the own states.
ShownStates with_classes(const Counts& counts, const StepNetwork& network,
                         const ShownStates& fitted);

}  // namespace mmsm
