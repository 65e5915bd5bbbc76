#pragma once

#include "models/reactions/fitted/groups.h"

/// In a *closed* cluster, such as a ring or a whole shell, every subunit has all the bonds that it
/// can have. It hardly grows or parts, while a malformed one of the same size does both.
namespace mmsm {

/// Groups the states so that no closed cluster shares a group with one that never closes. A stay at
/// one makeup counts as closed throughout if any of its frames shows it so, and its visits are
/// given that state.
Grouping group_with_closed(Lineages& lineages, const Counts& counts);

}  // namespace mmsm
