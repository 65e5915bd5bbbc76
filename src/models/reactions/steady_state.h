#pragma once

#include "models/reactions/reactions.h"

namespace mmsm {

/// The logarithm of each state's steady mass when the monomers are held at theirs in `mass`, which
/// is in units of c0. States that the monomer does not both reach and return from get -infinity,
/// and reactions with them are left out. Empty if no steady state is found.
std::vector<double> steady_log_mass(const Context& context, const StateSpace& states,
                                    std::span<const Reaction> reactions,
                                    std::span<const double> mass);

}  // namespace mmsm
