#pragma once

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// Models with the same single reactions and rules, but with fewer size classes, which a signal
/// often does not need. The cheapest comes first, and the model itself last.
std::vector<std::shared_ptr<const MassActionModel>> stand_ins(
    const Context& context, const std::shared_ptr<const MassActionModel>& model,
    std::string_view signal);

}  // namespace mmsm
