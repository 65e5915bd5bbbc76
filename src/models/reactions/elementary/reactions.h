#pragma once

#include "models/reactions/elementary/posterior.h"
#include "models/reactions/reactions.h"

namespace mmsm {

/// The counts that elementary steps are fitted to: with one state for each size, pooled if need be,
/// and with the unseen sizes of their network.
Counts elementary_counts(const Counts& counts);

/// Both directions of each step, sorted by reactants, per `frames` frames. A reaction's `events`
/// are those that would give a counted constant the same error.
std::vector<Reaction> elementary_reactions(const Counts& counts,
                                           const ElementaryPosterior& posterior,
                                           const ElementaryConstants& constants, Index frames);

}  // namespace mmsm
