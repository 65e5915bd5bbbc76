#pragma once

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// A row per single reaction, the most often seen first, and then one per size rule.
/// read_reaction_model() makes the same rate equations of it.
Table reaction_table(const MassActionModel& model);

}  // namespace mmsm
