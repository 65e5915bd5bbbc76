#include "report/network_view.h"

#include <algorithm>

#include "tpt/paths.h"

namespace mmsm::report {
namespace {

std::vector<Path> routes_of(std::span<const NetworkView::Edge> edges, Id groups, Index most) {
  std::vector<Triplet> links;
  for (const auto& [from, to, share] : edges) links.push_back({from, to, share});
  return widest_paths(Context(), {groups, links}, {{0}, {1}, "", {}, {}}, most);
}

}  // namespace

NetworkView::NetworkView(const Study& study) : groups(find(study, "groups")) {
  if (!groups) return;
  names = groups->texts("group");
  const TableView network = view(study, "network");
  const auto place = [&](const std::string& name) {
    return static_cast<Id>(std::ranges::find(names, name) - names.begin());
  };
  const std::vector<std::string> from = network.texts("from");
  const std::vector<std::string> to = network.texts("to");
  for (const double share : network.reals("share"))
    edges.push_back({place(from[edges.size()]), place(to[edges.size()]), share});
  names[0] = study.options.route.source;
  names[1] = study.target;
}

std::pair<std::vector<Id>, double> NetworkView::main_route() const {
  const std::vector<Path> routes =
      edges.empty() ? std::vector<Path>() : routes_of(edges, static_cast<Id>(names.size()), 1);
  if (routes.empty()) return {};
  return {routes.front().states, routes.front().flux};
}

double NetworkView::carried(std::size_t count) const {
  double share = 0;
  for (const Path& route :
       routes_of(std::span(edges).first(count), static_cast<Id>(names.size()), std::ssize(edges)))
    share += route.flux;
  return std::min(1.0, share);
}

}  // namespace mmsm::report
