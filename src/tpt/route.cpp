#include "tpt/route.h"

#include <algorithm>

namespace mmsm {
namespace {

/// `targets` is for this row, and starts with each entry's own number.
void clusterise_row(const StateSpace& states, Clusterising form, Id state,
                    std::span<const SparseMatrix::Entry> row, std::span<Index> targets) {
  const Id size = states.size_of(state);
  const auto heir_of = [&](Id piece) {
    Index best = -1;
    Index itself = -1;
    for (Index k = 0; k < std::ssize(row); ++k) {
      if (row[k].column == state) itself = k;
      if (states.size_of(row[k].column) == size - piece &&
          row[k].value > (best >= 0 ? row[best].value : 0)) {
        best = k;
      }
    }
    return best >= 0 ? best : itself;
  };
  for (Index k = 0; k < std::ssize(row); ++k) {
    const Id piece = states.size_of(row[k].column);
    if (2 * piece < size && (piece == 1 || form == Clusterising::general))
      targets[k] += heir_of(piece) - k;
  }
}

}  // namespace

Route make_route(const StateSpace& states, const RouteOptions& options,
                 std::span<const double> mass) {
  Route route;
  route.target_name = target_or_default(states, options.target, mass);
  route.source = select_set(states, options.source, "source");
  route.target = select_set(states, route.target_name, "target");
  route.in_source = set_of(states.count(), route.source);
  route.in_target = set_of(states.count(), route.target);
  std::vector<Id> shared;
  std::set_intersection(route.source.begin(), route.source.end(), route.target.begin(),
                        route.target.end(), std::back_inserter(shared));
  if (!shared.empty()) {
    fail(Fault::bad_argument, "the source {} and the target {} overlap in {}", options.source,
         route.target_name, states.labels(shared));
  }
  return route;
}

Redirect clusteriser(const StateSpace& states, const RouteOptions& options) {
  return [&states, form = options.clusterising,
          smallest = options.smallest_clusterised](const SparseMatrix& matrix) {
    std::vector<Index> targets = counting_column(matrix.stored());
    Index first = 0;
    for (Id state = 0; state < matrix.size() && form != Clusterising::none; ++state) {
      const std::span<const SparseMatrix::Entry> row = matrix.row(state);
      if (states.size_of(state) >= smallest)
        clusterise_row(states, form, state, row, std::span(targets).subspan(first));
      first += std::ssize(row);
    }
    return targets;
  };
}

bool reaches_target(const Route& route, const SparseMatrix& graph) {
  const StateSet visited = reachable(graph, route.source, route.in_target);
  return std::any_of(route.target.begin(), route.target.end(),
                     [&](Id state) { return visited[state] != 0; });
}

StateSet check_route(const Context& context, const StateSpace& states, const Route& route,
                     const SparseMatrix& graph) {
  const StateSet visited = reachable(graph, route.source, route.in_target);
  if (!reaches_target(route, graph)) {
    context.warn("no path leads from {} to {}, so no flux reaches the target",
                 states.labels(route.source), states.labels(route.target));
  }
  std::vector<Id> ends = route.source;
  ends.insert(ends.end(), route.target.begin(), route.target.end());
  StateSet live = leading_to(graph, ends);
  std::vector<Id> dead_ends;
  for (Id state = 0; state < states.count(); ++state) {
    if (live[state] == 0 && visited[state] != 0) dead_ends.push_back(state);
  }
  if (!dead_ends.empty()) {
    context.warn(
        "these states can be entered but lead to neither source nor target, so their "
        "committor is 0: {}",
        states.labels(dead_ends));
  }
  for (const Id end : ends) live[end] = 0;
  return live;
}

}  // namespace mmsm
