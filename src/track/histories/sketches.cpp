#include "track/histories/sketches.h"

#include <algorithm>
#include <map>

#include "track/histories/shapes.h"

namespace mmsm {
namespace {

/// A picture of a larger cluster would show nothing.
constexpr Id largest_sketched = 200;
constexpr std::size_t most_bytes = std::size_t{1} << 22U;
/// Up to this size, three states of each are kept, and past it one.
constexpr Id small_size = 24;

struct Drawn {
  Id state;
  std::vector<Id> types = {};
  std::vector<Bond> bonds = {};
};

}  // namespace

void Sketcher::add(const StateSpace& states, const Partition& partition,
                   std::span<const Bond> bonds) {
  sketches_.resize(states.count());
  std::map<Id, Drawn> by_root;
  for (Id subunit = 0; subunit < partition.subunits(); ++subunit) {
    if (!partition.is_root(subunit)) continue;
    const Id state = partition.state(subunit);
    if (sketches_[state].sightings++ == 0 && states.size_of(state) <= largest_sketched &&
        bytes_ < most_bytes)
      by_root.emplace(subunit, Drawn{state});
  }
  if (by_root.empty()) return;
  std::vector<Id> places(partition.subunits(), -1);
  for (Id subunit = 0; subunit < partition.subunits(); ++subunit) {
    const auto cluster = by_root.find(partition.root(subunit));
    if (cluster == by_root.end()) continue;
    places[subunit] = static_cast<Id>(cluster->second.types.size());
    cluster->second.types.push_back(types_.places.empty() ? 0 : types_.places[subunit]);
  }
  for (const auto& [first, second, rule] : bonds) {
    if (places[first] >= 0)
      by_root.at(partition.root(first)).bonds.push_back({places[first], places[second], rule});
  }
  for (const auto& [root, cluster] : by_root) {
    Sketch& sketch = sketches_[cluster.state];
    sketch.size = states.size_of(cluster.state);
    sketch.graph = graph_text(
        cluster.bonds, types_.places.empty() ? std::vector<Id>() : cluster.types, types_.names);
    bytes_ += sketch.graph.size();
  }
}

std::shared_ptr<const std::vector<Sketch>> Sketcher::finish() const {
  std::vector<Sketch> all = sketches_;
  std::ranges::stable_sort(
      all, {}, [](const Sketch& sketch) { return std::pair(sketch.size, -sketch.sightings); });
  std::vector<Sketch> kept;
  for (Sketch& sketch : all) {
    const std::size_t room = sketch.size <= small_size ? 3 : 1;
    if (sketch.size > 0 && (kept.size() < room || kept[kept.size() - room].size != sketch.size))
      kept.push_back(std::move(sketch));
  }
  return kept.empty() ? nullptr : std::make_shared<const std::vector<Sketch>>(std::move(kept));
}

}  // namespace mmsm
