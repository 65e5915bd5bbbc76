#pragma once

#include "models/reactions/calibrated/log_constants.h"

namespace mmsm {

/// What one kT more in every bond does: a reaction that loses bonds slows by e for each. Where the
/// bonds were not counted, each subunit after the first has one.
Shift stronger_bonds(const MassActionModel& model);

}  // namespace mmsm
