#include "study/maps.h"

#include "propagate/named_conditions.h"
#include "propagate/yield_map.h"

namespace mmsm {
namespace {

/// Evenly around `centre`, which is among them, and always above 0.
MapAxis axis_around(std::string name, double centre, Index half) {
  const double share = 1 / static_cast<double>(half + 1);
  MapAxis axis{std::move(name), {}};
  for (Index k = -half; k <= half; ++k)
    axis.values.push_back(centre * (1 + share * static_cast<double>(k)));
  return axis;
}

}  // namespace

void add_maps(const Context& context, const Prediction& prediction, const std::string& show,
              bool coarse, Tables& tables) {
  const std::shared_ptr<const Model>& model = prediction.model();
  const ModelBasis& basis = model->basis();
  if (model->discrete()) return;
  PropagateOptions options = prediction.solving;
  options.accuracy = {false, 1e-3};
  const Index half = coarse ? 2 : 3;
  std::map<std::string, std::vector<MapAxis>> maps;
  for (const Parameter& parameter : basis.parameters.list) {
    maps[fmt::format("map-{}", parameter.name)] = {
        even_axis(parameter.name, parameter.low, parameter.high, coarse ? 13 : 25),
        axis_around("concentration", options.conditions.concentration_ratio, half)};
  }
  if (basis.states->is_mixture()) {
    const std::vector<double> totals = type_concentrations(basis, {});
    for (std::size_t type = 0; type < totals.size() && maps["map-mixture"].size() < 2; ++type) {
      if (totals[type] > 0)
        maps["map-mixture"].push_back(
            axis_around(basis.states->type_names()[type], totals[type], half + 1));
    }
  }
  const Context quiet = context.quiet();
  Index done = 0;
  for (const auto& [name, axes] : maps) {
    const Context part = quiet.part_of(done++, 1, std::ssize(maps));
    if (axes.size() == 2) tables[name] = yield_map(part, model, options, axes, show);
  }
}

}  // namespace mmsm
