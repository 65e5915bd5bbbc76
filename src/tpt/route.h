#pragma once

#include <string>

#include "linalg/graph.h"
#include "models/model.h"

namespace mmsm {

/// How a subunit's transitions become a cluster's.
enum class Clusterising : std::int32_t { monomer = 0, general = 1, none = 2 };

struct RouteOptions {
  std::string source = "n1";
  /// Empty for the largest well-populated state.
  std::string target;
  Clusterising clusterising = Clusterising::monomer;
  /// Smaller states are left as they are.
  Index smallest_clusterised = 4;
  /// Lets a path follow a subunit that joins a much larger cluster.
  bool subunit_paths = false;
};

/// Where reactive paths start and end.
struct Route {
  std::vector<Id> source;
  std::vector<Id> target;
  std::string target_name;
  StateSet in_source;
  StateSet in_target;

  [[nodiscard]] bool between(Id state) const {
    return in_source[state] == 0 && in_target[state] == 0;
  }
};

/// Fails, naming the states, if a set is empty or the two overlap. `mass` picks the default target.
Route make_route(const StateSpace& states, const RouteOptions& options,
                 std::span<const double> mass);

/// A subunit that breaks off returns to the source, but its cluster does not. So the chance to end
/// in a small piece moves to the likeliest state of what is left, or to the state itself.
/// It must not outlive `states`.
Redirect clusteriser(const StateSpace& states, const RouteOptions& options);

bool reaches_target(const Route& route, const SparseMatrix& graph);

/// Warns if the target cannot be reached, and of the states where paths from the source get stuck.
/// Returns the states between the two sets that lead to one of them.
StateSet check_route(const Context& context, const StateSpace& states, const Route& route,
                     const SparseMatrix& graph);

}  // namespace mmsm
