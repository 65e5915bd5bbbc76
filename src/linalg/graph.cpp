#include "linalg/graph.h"

namespace mmsm {

StateSet set_of(Id size, std::span<const Id> members) {
  StateSet set(size, 0);
  for (const Id member : members) set[member] = 1;
  return set;
}

std::vector<Id> members_of(const StateSet& set) {
  std::vector<Id> members;
  for (Id state = 0; state < std::ssize(set); ++state) {
    if (set[state] != 0) members.push_back(state);
  }
  return members;
}

StateSet reachable(const SparseMatrix& graph, std::span<const Id> starts, const StateSet& stops) {
  StateSet seen = set_of(graph.size(), starts);
  std::vector<Id> open(starts.begin(), starts.end());
  while (!open.empty()) {
    const Id state = open.back();
    open.pop_back();
    for (const SparseMatrix::Entry& entry : graph.row(state)) {
      if (entry.value <= 0 || seen[entry.column] != 0) continue;
      seen[entry.column] = 1;
      if (stops.empty() || stops[entry.column] == 0) open.push_back(entry.column);
    }
  }
  return seen;
}

StateSet leading_to(const SparseMatrix& graph, std::span<const Id> ends, const StateSet& stops) {
  return reachable(graph.transposed(), ends, stops);
}

StateSet connected_with(const SparseMatrix& graph, Id state) {
  StateSet both = reachable(graph, {&state, 1});
  const StateSet back = leading_to(graph, {&state, 1});
  for (Id i = 0; i < graph.size(); ++i) both[i] = back[i] != 0 ? both[i] : char{0};
  return both;
}

}  // namespace mmsm
