#include "report/bond_graph.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"

namespace mmsm::report {
namespace {

/// Reads a graph as StateSpace keeps it. A stored one may be damaged, so nothing is taken on trust.
void read_graph(std::string_view graph, Id size, Series& series, std::vector<std::string>& types) {
  const std::vector<std::string_view> parts = split(graph, '|');
  for (const std::string_view bond : words(parts.front())) {
    const std::vector<std::string_view> sides = split(bond, ':');
    const std::vector<std::string_view> ends = split(sides.front(), '-');
    const auto number = [](std::string_view text, Index end) {
      return static_cast<std::size_t>(std::clamp<Index>(parse_whole(text).value_or(0), 0, end - 1));
    };
    series.links.push_back({number(ends.front(), size), number(ends.back(), size),
                            sides.size() > 1 ? number(sides.back(), 64) : 0});
  }
  series.value.assign(size, 0);
  for (Index i = 0; i < size && i + 1 < std::ssize(parts); ++i) {
    auto type = std::find(types.begin(), types.end(), parts[i + 1]);
    if (type == types.end()) type = types.emplace(type, parts[i + 1]);
    series.value[i] = static_cast<double>(1 + (type - types.begin()));
  }
}

/// In bonds. Parts that no bond joins are a little further apart than any that one does.
std::vector<std::vector<double>> graph_distances(const Series& series) {
  const std::size_t count = series.value.size();
  std::vector<std::vector<std::size_t>> neighbours(count);
  for (const auto& [a, b, rule] : series.links) {
    neighbours[a].push_back(b);
    neighbours[b].push_back(a);
  }
  std::vector<std::vector<double>> distances(count, std::vector<double>(count, -1));
  double longest = 0;
  for (std::size_t start = 0; start < count; ++start) {
    std::vector<double>& from_start = distances[start];
    std::vector<std::size_t> queue{start};
    from_start[start] = 0;
    for (std::size_t k = 0; k < queue.size(); ++k) {
      for (const std::size_t next : neighbours[queue[k]]) {
        if (from_start[next] >= 0) continue;
        longest = std::max(longest, from_start[next] = from_start[queue[k]] + 1);
        queue.push_back(next);
      }
    }
  }
  for (std::vector<double>& distance : distances)
    std::replace(distance.begin(), distance.end(), -1.0, longest + 0.5);
  return distances;
}

/// Stress majorisation (Gansner, Koren and North 2004), from the distances to three far vertices.
void lay_out(Series& series) {
  const std::vector<std::vector<double>> distances = graph_distances(series);
  const std::size_t count = distances.size();
  const auto farthest = [&](const std::vector<double>& from) {
    return std::max_element(from.begin(), from.end()) - from.begin();
  };
  const std::vector<double>& first = distances[farthest(distances.front())];
  const std::vector<double>& second = distances[farthest(first)];
  std::vector<double> to_nearer(count);
  for (std::size_t i = 0; i < count; ++i) to_nearer[i] = std::min(first[i], second[i]);
  std::vector<double>& x = series.x;
  std::vector<double>& y = series.y;
  for (std::size_t i = 0; i < count; ++i) {
    // The golden angle parts vertices that the graph cannot tell apart.
    const double angle = 2.39996 * static_cast<double>(i);
    x.push_back((first[i] - second[i]) / 2 + 0.3 * std::cos(angle));
    y.push_back(distances[farthest(to_nearer)][i] + 0.3 * std::sin(angle));
  }
  for (int round = 0; round < (count > 200 ? 20 : 200); ++round) {
    for (std::size_t i = 0; i < count; ++i) {
      std::array<double, 3> sums{};
      for (std::size_t j = 0; j < count; ++j) {
        if (j == i) continue;
        const double weight = 1 / (distances[i][j] * distances[i][j]);
        const double stretch = distances[i][j] / (1e-9 + std::hypot(x[i] - x[j], y[i] - y[j]));
        sums = {sums[0] + weight * (x[j] + stretch * (x[i] - x[j])),
                sums[1] + weight * (y[j] + stretch * (y[i] - y[j])), sums[2] + weight};
      }
      x[i] = sums[0] / sums[2];
      y[i] = sums[1] / sums[2];
    }
  }
}

}  // namespace

Series bond_graph(std::string_view graph, Id size, std::vector<std::string>& types) {
  Series series{"", Series::graph};
  read_graph(graph, size, series, types);
  if (size > 1) lay_out(series);
  series.x.resize(size);
  series.y.resize(size);
  return series;
}

}  // namespace mmsm::report
