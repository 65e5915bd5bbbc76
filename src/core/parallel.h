#pragma once

#include <functional>

#include "core/context.h"

namespace mmsm {

/// Runs `task(index, context)` for each index below `count`, on the context's threads.
///
/// Messages, progress and the failure of the lowest index reach `context` on the calling thread
/// and in index order, so they are the same for any thread count. Threads end with the call: there
/// is no pool for a forked child to miss.
void parallel_for(const Context& context, const char* stage, Index count,
                  const std::function<void(Index, const Context&)>& task);

}  // namespace mmsm
