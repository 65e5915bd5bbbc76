#pragma once

#include "report/table_view.h"

namespace mmsm::report {

/// The tables `network` and `groups` of a study, as a graph.
struct NetworkView {
  struct Edge {
    Id from;
    Id to;
    double share;
  };

  /// It has no edges if the study has no network.
  explicit NetworkView(const Study& study);

  /// The groups along the widest route from the source to the target, and its narrowest share.
  [[nodiscard]] std::pair<std::vector<Id>, double> main_route() const;
  /// The share of the flux that gets from the source to the target along the first `count` edges.
  [[nodiscard]] double carried(std::size_t count) const;

  std::optional<TableView> groups;
  /// What each group is called for a reader.
  std::vector<std::string> names;
  /// The largest first.
  std::vector<Edge> edges;
};

}  // namespace mmsm::report
