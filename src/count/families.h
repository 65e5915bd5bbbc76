#pragma once

#include "count/counts.h"

/// How runs descend from each other. A *family* is a run with all that go on from its frames as
/// they were. Planting starts a new one, as it lays out the box anew.
namespace mmsm {

/// By run, the first run of its family.
std::vector<Index> family_heads(const Counts& counts);

/// By run, the frames that its family had been through when it began.
std::vector<Index> run_ages(const Counts& counts);

/// By run, whether another goes on from its last frame. Where no parent is on record, the clusters
/// of that one's first frame tell.
std::vector<char> continued_ends(const Counts& counts);

}  // namespace mmsm
