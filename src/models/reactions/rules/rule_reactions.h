#pragma once

#include "models/reactions/reactions.h"
#include "models/reactions/rules/size_rule.h"

/// Size rules as reactions between states. A product that lies between pivots is shared among the
/// five nearest, so that the number of clusters, their mass and the next three moments of their
/// size are all kept. Two pivots alone (Kumar and Ramkrishna, 1996) would spread the sizes far too
/// fast.
namespace mmsm {

/// By rising largest reactant, and without constants.
std::vector<Reaction> reactions_of_rules(const Context& context, const StateSpace& states,
                                         std::span<const SizeRule> rules);

/// For those of the reactions that are of a rule.
void set_rule_constants(std::span<const SizeRule> rules, std::span<Reaction> reactions);

/// Five pivots that are centred on a class let a steep front ripple as it drifts through them. This
/// change of their masses, per subunit that the class's clusters drift either way, damps that. It
/// is the fourth difference that makes an upwind scheme of the third order, so it keeps four
/// moments.
std::array<std::pair<Id, double>, 5> ripple_damping(const StateSpace& states, Id state);

}  // namespace mmsm
