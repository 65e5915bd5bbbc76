#pragma once

#include "core/context.h"
#include "track/histories/history.h"

/// Work on runs that have no positions: cluster tables, and histories that were tracked apart.
namespace mmsm {

/// Ends a run's `origin` if a manifest has said which files it is made of.
inline constexpr std::string_view stated_run_mark = "|stated";

/// Joins those that continue each other, among the runs for which `open` is set.
/// @param whole  False if they were cut to a range of frames, which hides their ends.
History join_stored(const Context& context, const History& history, const std::vector<char>& open,
                    bool whole);

/// The pieces as one run, in the order of their first steps if these differ.
Run join_stated(const Context& context, History pieces);

/// The same clusters, described without their shapes.
Run without_shapes(const Run& run);

}  // namespace mmsm
