#pragma once

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// A row per single reaction, the most often seen first, and then one per size rule.
/// read_reaction_model() makes the same rate equations of it.
Table reaction_table(const MassActionModel& model);

/// A `rate` of that table in moles per litre and seconds, and the name of its unit.
double real_rate(const ModelBasis& basis, double rate, Index order);
std::string rate_unit(Index order);

}  // namespace mmsm
