// The one file that includes nauty (McKay and Piperno 2014), whose macros must not reach the
// others.
#include <algorithm>
#include <mutex>
#include <numeric>

#include "track/histories/shapes.h"

// Its header is C11.
#define _Thread_local thread_local
#include <nausparse.h>

namespace mmsm {
namespace {

/// nauty keeps work space between calls, which would be lost when a thread ends.
struct NautyWorkSpace {
  NautyWorkSpace() = default;
  NautyWorkSpace(const NautyWorkSpace&) = delete;
  NautyWorkSpace& operator=(const NautyWorkSpace&) = delete;
  ~NautyWorkSpace() {
    nauty_freedyn();
    nautil_freedyn();
    nausparse_freedyn();
  }
};

/// Adjacency lists in nauty's layout, in memory that is ours.
struct SparseGraph {
  SparseGraph(std::size_t vertices, std::size_t ends)
      : starts(vertices), degrees(vertices), neighbours(ends) {
    view.nv = static_cast<int>(vertices);
    view.nde = view.elen = ends;
    view.vlen = view.dlen = vertices;
    view.v = starts.data();
    view.d = degrees.data();
    view.e = neighbours.data();
  }

  std::vector<std::size_t> starts;
  std::vector<int> degrees;
  std::vector<int> neighbours;
  sparsegraph view{};
};

/// The vertices in canonical order, which keeps lower colours first.
std::vector<int> canonical_order(const std::vector<int>& colours,
                                 const std::vector<std::pair<int, int>>& edges) {
  const std::size_t count = colours.size();
  SparseGraph graph(count, 2 * edges.size());
  for (const auto& [a, b] : edges) {
    ++graph.degrees[a];
    ++graph.degrees[b];
  }
  std::exclusive_scan(graph.degrees.begin(), graph.degrees.end(), graph.starts.begin(),
                      std::size_t{0});
  std::vector<std::size_t> next = graph.starts;
  for (const auto& [a, b] : edges) {
    graph.neighbours[next[a]++] = b;
    graph.neighbours[next[b]++] = a;
  }
  std::vector<int> order(count);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return colours[a] < colours[b]; });
  std::vector<int> cell_goes_on(count, 0);
  for (std::size_t i = 0; i + 1 < count; ++i)
    cell_goes_on[i] = colours[order[i]] == colours[order[i + 1]] ? 1 : 0;

  SparseGraph canonical(count, 2 * edges.size());
  std::vector<int> orbits(count);
  std::vector<setword> work(std::size_t{100} * SETWORDSNEEDED(count));
  DEFAULTOPTIONS_SPARSEGRAPH(options);
  options.getcanon = TRUE;
  options.defaultptn = FALSE;
  statsblk statistics;
#if !HAVE_TLS
  static std::mutex turn;
  const std::lock_guard lock(turn);
#endif
  const NautyWorkSpace space;
  const auto vertices = static_cast<int>(count);
  nauty(reinterpret_cast<::graph*>(&graph.view), order.data(), cell_goes_on.data(), nullptr,
        orbits.data(), &options, &statistics, work.data(), static_cast<int>(work.size()),
        SETWORDSNEEDED(vertices), vertices, reinterpret_cast<::graph*>(&canonical.view));
  if (statistics.errstatus != 0)
    fail(Fault::internal, "nauty failed with status {}", statistics.errstatus);
  return order;
}

void append_number(std::string& text, Id number) {
  if (number >= 10) append_number(text, number / 10);
  text += static_cast<char>('0' + number % 10);
}

}  // namespace

std::string graph_text(std::span<const Bond> bonds, std::span<const Id> types,
                       const std::vector<std::string>& type_names) {
  std::string text;
  for (const Bond& bond : bonds) {
    if (!text.empty()) text += ' ';
    append_number(text, bond.first);
    append_number(text += '-', bond.second);
    if (bond.rule > 0) append_number(text += ':', bond.rule);
  }
  for (const Id type : types) text.append("|").append(type_names[type]);
  return text;
}

std::string canonical_graph(std::span<const Id> types, std::span<const Bond> bonds,
                            const std::vector<std::string>& type_names) {
  // nauty colours only vertices, so a bond of a later rule becomes one, with a colour above any
  // type's.
  const int top = *std::max_element(types.begin(), types.end());
  std::vector<int> colours(types.begin(), types.end());
  std::vector<std::pair<int, int>> edges;
  edges.reserve(2 * bonds.size());
  for (const Bond& bond : bonds) {
    const int middle = bond.rule == 0 ? bond.second : static_cast<int>(colours.size());
    edges.emplace_back(bond.first, middle);
    if (bond.rule == 0) continue;
    edges.emplace_back(middle, bond.second);
    colours.push_back(top + bond.rule);
  }
  const std::vector<int> order = canonical_order(colours, edges);
  std::vector<Id> places(types.size());
  for (Id place = 0; place < std::ssize(types); ++place) places[order[place]] = place;
  std::vector<Bond> renumbered;
  renumbered.reserve(bonds.size());
  for (const Bond& bond : bonds) {
    const auto [low, high] = std::minmax(places[bond.first], places[bond.second]);
    renumbered.push_back({low, high, bond.rule});
  }
  std::sort(renumbered.begin(), renumbered.end());

  std::vector<Id> ordered;
  for (std::size_t place = 0; place < types.size() && types[order.front()] != top; ++place)
    ordered.push_back(types[order[place]]);
  return graph_text(renumbered, ordered, type_names);
}

}  // namespace mmsm
