#pragma once

#include "core/context.h"
#include "track/histories/history.h"

namespace mmsm {

/// The places of the runs that are no copies of earlier ones. It warns of the others. A copy has
/// the same conditions, and the same clusters in every frame. Runs in which hardly anything happens
/// may be alike by chance, and are kept, as are those that are null.
std::vector<Index> first_copies(const Context& context, const History& history);

History without_copies(const Context& context, const History& history);

}  // namespace mmsm
