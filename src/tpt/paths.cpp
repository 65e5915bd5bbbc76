#include "tpt/paths.h"

#include <algorithm>
#include <queue>

namespace mmsm {
namespace {

struct Edge {
  Id from = -1;
  Id to = -1;
};

/// The narrowest edge of a widest path that avoids `used` states, or none if there is no path.
Edge bottleneck(const SparseMatrix& flux, std::span<const Id> starts, std::span<const Id> ends,
                const StateSet& used) {
  const StateSet is_end = set_of(flux.size(), ends);
  std::vector<double> width(flux.size(), 0.0);
  std::vector<Edge> narrowest(flux.size());
  std::priority_queue<std::pair<double, Id>> open;
  for (const Id start : starts) open.emplace(width[start] = infinity, start);
  while (!open.empty()) {
    const auto [reached, state] = open.top();
    open.pop();
    if (is_end[state] != 0) return narrowest[state];
    if (reached < width[state]) continue;
    for (const auto& [next, value] : flux.row(state)) {
      if (std::min(reached, value) <= width[next] || (used[next] != 0 && is_end[next] == 0))
        continue;
      narrowest[next] = value < reached ? Edge{state, next} : narrowest[state];
      open.emplace(width[next] = std::min(reached, value), next);
    }
  }
  return {};
}

/// Many paths share the bottleneck, so the stretches on either side of it are made widest in turn.
bool append_widest(const SparseMatrix& flux, std::span<const Id> starts, std::span<const Id> ends,
                   StateSet& used, std::vector<Id>& path) {
  const auto met = std::find_first_of(starts.begin(), starts.end(), ends.begin(), ends.end());
  if (met != starts.end()) {
    path.push_back(*met);
    return true;
  }
  const Edge edge = bottleneck(flux, starts, ends, used);
  if (edge.from < 0) return false;
  used[edge.from] = used[edge.to] = 1;
  return append_widest(flux, starts, {&edge.from, 1}, used, path) &&
         append_widest(flux, {&edge.to, 1}, ends, used, path);
}

}  // namespace

std::vector<Path> widest_paths(const Context& context, SparseMatrix flux, const Route& route,
                               Index count) {
  std::vector<Path> paths;
  while (std::ssize(paths) < count) {
    context.progress("finding paths",
                     static_cast<double>(paths.size()) / static_cast<double>(count));
    Path path{{}, infinity};
    StateSet used(flux.size(), 0);
    if (!append_widest(flux, route.source, route.target, used, path.states)) break;
    const auto link = [&](std::size_t k) -> double& {
      return flux.entries()[flux.position(path.states[k - 1], path.states[k])].value;
    };
    for (std::size_t k = 1; k < path.states.size(); ++k) path.flux = std::min(path.flux, link(k));
    for (std::size_t k = 1; k < path.states.size(); ++k) link(k) -= path.flux;
    paths.push_back(std::move(path));
  }
  return paths;
}

}  // namespace mmsm
