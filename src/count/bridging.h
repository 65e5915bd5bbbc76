#pragma once

#include "count/counts.h"

namespace mmsm {

/// Counts as count() does, after *bridging*: subunits that share a cluster in two frames up to
/// `bridge` apart are taken to share one in between. A piece that leaves and comes straight back is
/// then no split and merge, and a cluster keeps its most bonds of the last `bridge` frames. The
/// last `bridge` - 1 frames of each segment are left out, as a return cannot be seen there. The
/// idea is that of dynamical coring (Nagel and others, 2019).
Counts count_bridged(const Context& context, const History& history, Index lag, Index bridge);

}  // namespace mmsm
