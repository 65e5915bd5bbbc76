#include <fmt/core.h>

#include <algorithm>

#include "core/limits.h"
#include "count/counts.h"
#include "models/model.h"
#include "report/bond_graph.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

constexpr std::size_t most_drawn_shapes = 12;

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
    const Counts* const held = entry.second.model()->basis().counts.get();
    if (held != nullptr && held->states.descriptors().shape_place() > 0) counts = held;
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
    Series& series =
        figure.series.emplace_back(bond_graph(states.graph(state), states.size_of(state), types));
    series.label = states.label(state);
    series.remark = fmt::format("{:.3g}%", 100 * mass[state] / total);
  }
  constexpr std::array colours{"blue", "vermilion", "green", "orange", "purple", "sky blue"};
  for (std::size_t type = 0; type < types.size(); ++type)
    figure.caption += fmt::format(" Type {} is {}.", types[type], colours[type % colours.size()]);
  if (!types.empty()) figure.caption += " Clusters of one type are black.";
  return figure;
}

}  // namespace mmsm::report
