#pragma once

#include "design/start_frames/arrangement.h"

namespace mmsm {

/// An arrangement as HOOMD needs it. Rigid bodies that are only centres get their other particles
/// from the topology or the rules' sites. A box that is not periodic gets room of `clearance` at
/// each such face.
Configuration for_hoomd(const Context& context, const Arrangement& arrangement, const Rules& rules,
                        const TrackOptions& tracking, double clearance);

}  // namespace mmsm
