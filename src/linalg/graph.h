#pragma once

#include <span>
#include <vector>

#include "linalg/sparse.h"

/// A matrix as a directed graph, with an edge wherever an entry is above zero.
namespace mmsm {

/// One flag per state.
using StateSet = std::vector<char>;

StateSet set_of(Id size, std::span<const Id> members);
std::vector<Id> members_of(const StateSet& set);

/// The states that paths from `starts` reach. A path goes no further from a state in `stops`,
/// unless it starts there.
StateSet reachable(const SparseMatrix& graph, std::span<const Id> starts,
                   const StateSet& stops = {});

/// The states from which a path leads into `ends` without passing through `stops`.
StateSet leading_to(const SparseMatrix& graph, std::span<const Id> ends,
                    const StateSet& stops = {});

/// The strongly connected set that holds `state`.
StateSet connected_with(const SparseMatrix& graph, Id state);

}  // namespace mmsm
