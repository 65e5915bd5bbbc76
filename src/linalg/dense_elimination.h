#pragma once

#include "linalg/elimination.h"

namespace mmsm {

/// The end of an Elimination, once fill has linked most of the states that are left. It removes the
/// first `inner` of `states`, in their order. `links` holds every state's outgoing links, which for
/// these states all lead to others of them, or do not matter.
void eliminate_densely(const Context& context, const std::vector<Id>& states, Index inner,
                       const std::vector<Elimination::Links>& links,
                       std::vector<Elimination::Removed>& removed);

}  // namespace mmsm
