#include "propagate/yield_map.h"

#include <algorithm>
#include <cmath>

#include "core/parallel.h"
#include "propagate/named_conditions.h"
#include "propagate/tables.h"

namespace mmsm {
namespace {

bool is_type_axis(const ModelBasis& basis, const MapAxis& axis) {
  return axis.name != "concentration" && basis.parameters.find(axis.name) < 0 &&
         (basis.parameters.empty() || basis.states->is_mixture());
}

/// Sets one point's conditions, and returns them as a row.
Table move_to_point(const ModelBasis& basis, std::span<const MapAxis> axes, Index point,
                    PropagateOptions& options) {
  Index stride = 1;
  for (const MapAxis& axis : axes) stride *= std::ssize(axis.values);
  Table row;
  NamedConditions named;
  std::vector<double> amounts = type_concentrations(basis, options);
  double ratio = missing;
  for (const MapAxis& axis : axes) {
    stride /= std::ssize(axis.values);
    const double value = axis.values[point / stride % std::ssize(axis.values)];
    std::string name = axis.name;
    if (name == "concentration") {
      ratio = value;
    } else if (is_type_axis(basis, axis)) {
      const Id type = basis.states->type_named(name);
      amounts[type] = value;
      for (std::size_t k = 0; k < amounts.size(); ++k)
        named.mix[basis.states->type_names()[k]] = amounts[k];
      name = basis.states->type_names()[type] + "_total";
    } else {
      const Index place = basis.parameters.place_of(name);
      basis.parameters.list[place].check(value);
      name = basis.parameters.list[place].name;
      options.conditions.protocol = stages_of(basis, options.conditions);
      for (Stage& stage : options.conditions.protocol) stage.setting[place] = value;
    }
    if (row.has_column(name)) fail(Fault::bad_argument, "the map has the axis {} twice", axis.name);
    row.add_column(name, Table::Reals{value});
  }
  if (!named.mix.empty()) {
    if (!std::isnan(ratio))
      fail(Fault::bad_argument, "a type's axis sets the concentration, so that cannot be one too");
    options.start.clear();
    options.conditions.concentration_ratio = 1;
    options = under(Context(), basis, std::move(options), named);
  }
  if (!std::isnan(ratio)) options.conditions.concentration_ratio = ratio;
  return row;
}

Table type_table(const StateSpace& states, std::vector<double> mass, double concentration) {
  for (double& value : mass) value *= concentration;
  const std::vector<double> totals = states.mass_by_type(mass);
  for (Id state = 0; state < states.count(); ++state) {
    if (states.size_of(state) > 1) mass[state] = 0;
  }
  const std::vector<double> free = states.mass_by_type(mass);
  Table table{{"type", Table::Texts{}},
              {"total", Table::Reals{}},
              {"free", Table::Reals{}},
              {"free_share", Table::Reals{}}};
  for (std::size_t type = 0; type < totals.size(); ++type) {
    table.add_row({states.type_names()[type], totals[type], free[type],
                   totals[type] > 1e-12 ? free[type] / totals[type] : missing});
  }
  return table;
}

}  // namespace

MapAxis even_axis(std::string name, double low, double high, Index points) {
  require_between(points, 1, 10'000, fmt::format("the number of points along {}", name));
  if (!std::isfinite(high - low))
    fail(Fault::bad_argument, "{} goes from {} to {}", name, low, high);
  MapAxis axis{std::move(name), {}};
  for (Index k = 0; k < points; ++k) {
    axis.values.push_back(std::lerp(
        low, high, static_cast<double>(k) / static_cast<double>(std::max<Index>(1, points - 1))));
  }
  return axis;
}

Table yield_map(const Context& context, const std::shared_ptr<const Model>& model,
                PropagateOptions options, std::span<const MapAxis> axes, std::string_view show) {
  double points = 1;
  for (const MapAxis& axis : axes) points *= static_cast<double>(axis.values.size());
  if (axes.empty() || points < 1 || points > 1e6)
    fail(Fault::bad_argument, "a map needs an axis, and from 1 to a million points");
  if (options.horizon.steps == Horizon::automatic)
    options.horizon.steps = propagate(context.quiet().part(0, 0), model, options).steps();
  options.horizon = {options.horizon.steps, {options.horizon.steps}};
  select_columns(context, model->labels(), show);  // Its errors and warnings come once, and first.
  std::vector<Table> rows(static_cast<std::size_t>(points));
  std::vector<PropagateOptions> cases(rows.size(), options);
  Conditions reach = options.conditions;
  reach.protocol.clear();
  for (Index point = 0; point < std::ssize(rows); ++point) {
    rows[point] = move_to_point(model->basis(), axes, point, cases[point]);
    const Conditions& conditions = cases[point].conditions;
    reach.concentration_ratio = std::max(reach.concentration_ratio, conditions.concentration_ratio);
    reach.protocol.insert(reach.protocol.end(), conditions.protocol.begin(),
                          conditions.protocol.end());
  }
  model->check(context, reach);
  parallel_for(
      context.quiet(), "mapping", std::ssize(rows), [&](Index point, const Context& inner) {
        rows[point].add_columns(yield_table(inner, propagate(inner, model, cases[point]), show));
      });
  Table table;
  for (const Table& row : rows) table.add_rows(row);
  return without_empty_classes(table, model->labels(), show);
}

Table type_table(const Solution& solution) {
  const ModelBasis& basis = solution.model->basis();
  const StateSpace& states = basis.labels();
  // A model that takes some types for alike knows them only as the frames show them.
  std::vector<double> mass = solution.last.mass;
  if (states.type_names().size() == basis.states->type_names().size())
    return type_table(*basis.states, mass, solution.conditions.concentration_ratio);
  mass.assign(states.count(), 0.0);
  for (const Appearance::Share& share : basis.appearance->shares)
    mass[share.label] += share.apart * solution.last.mass[share.state];
  return type_table(states, mass, solution.conditions.concentration_ratio);
}

}  // namespace mmsm
