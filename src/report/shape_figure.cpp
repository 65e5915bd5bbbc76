#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/limits.h"
#include "core/text.h"
#include "count/counts.h"
#include "models/model.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

constexpr std::size_t most_drawn_shapes = 12;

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
    std::vector<double>& own = distances[start];
    std::vector<std::size_t> queue{start};
    own[start] = 0;
    for (std::size_t k = 0; k < queue.size(); ++k) {
      for (const std::size_t next : neighbours[queue[k]]) {
        if (own[next] >= 0) continue;
        longest = std::max(longest, own[next] = own[queue[k]] + 1);
        queue.push_back(next);
      }
    }
  }
  for (std::vector<double>& own : distances)
    std::replace(own.begin(), own.end(), -1.0, longest + 0.5);
  return distances;
}

/// Stress majorisation (Gansner, Koren and North 2004), from the distances to three far vertices.
void lay_out(Series& series) {
  const std::vector<std::vector<double>> distances = graph_distances(series);
  const std::size_t count = distances.size();
  const auto farthest = [&](const std::vector<double>& own) {
    return std::max_element(own.begin(), own.end()) - own.begin();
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

Figure shape_figure(const Study& study) {
  Figure figure{
      "shapes",
      "The leading shapes",
      "The bond graphs that hold the most mass in the runs, with their shares of it. A dot is a "
      "subunit. Only who is bonded to whom is real, not the lengths or angles. Bonds of "
      "the first rule are grey.",
      {},
      {}};
  const Counts* counts = nullptr;
  for (const auto& entry : study.predictions) {
    const Counts* const own = entry.second.model()->basis().counts.get();
    if (own != nullptr && own->states.descriptors().shape_place() > 0) counts = own;
  }
  if (counts == nullptr) return figure;
  const StateSpace& states = counts->states;
  const std::vector<double> mass = counts->mean_mass();
  double total = 0;
  std::vector<Id> leading;
  for (Id state = 0; state < states.count(); ++state) {
    total += mass[state];
    if (mass[state] > 0 && !states.graph(state).empty() && states.size_of(state) > 1 &&
        states.size_of(state) <= limits::shape_size)
      leading.push_back(state);
  }
  std::stable_sort(leading.begin(), leading.end(), [&](Id a, Id b) { return mass[a] > mass[b]; });
  leading.resize(std::min(leading.size(), most_drawn_shapes));
  std::sort(leading.begin(), leading.end());
  std::vector<std::string> types;
  for (const Id state : leading) {
    Series& series = figure.series.emplace_back(Series{states.label(state), Series::graph});
    series.remark = fmt::format("{:.3g}%", 100 * mass[state] / total);
    read_graph(states.graph(state), states.size_of(state), series, types);
    lay_out(series);
  }
  constexpr std::array colours{"blue", "vermilion", "green", "orange", "purple", "sky blue"};
  for (std::size_t type = 0; type < types.size(); ++type)
    figure.caption += fmt::format(" Type {} is {}.", types[type], colours[type % colours.size()]);
  if (!types.empty()) figure.caption += " Clusters of one type are black.";
  return figure;
}

}  // namespace mmsm::report
