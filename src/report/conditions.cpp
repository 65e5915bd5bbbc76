// What a report says of mixtures, and of rates that depend on parameters.
#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

/// With more of the mass than this in other clusters than the target, assembly is trapped.
constexpr double trapped_share = 0.5;

/// A table of add_maps().
struct YieldMap {
  YieldMap(const Study& study, const TableView& table)
      : x(table.reals(table.names()[0])),
        y(table.reals(table.names()[1])),
        free(table.reals("n1")) {
    yield.assign(x.size(), 0.0);
    for (const std::string_view selector : split(study.target, ','))
      std::ranges::transform(yield, table.reals(std::string(selector)), yield.begin(), std::plus());
    column = std::ranges::count(x, x.front());
  }

  /// The row of the highest yield along the middle of the second axis.
  [[nodiscard]] std::size_t best() const {
    std::size_t found = column / 2;
    for (std::size_t row = found; row < x.size(); row += column)
      found = yield[row] > yield[found] ? row : found;
    return found;
  }
  [[nodiscard]] bool trapped(std::size_t row) const {
    return 1 - free[row] - yield[row] > trapped_share;
  }

  std::vector<double> x;
  std::vector<double> y;
  std::vector<double> free;
  std::vector<double> yield;
  /// The rows that share an x.
  std::size_t column;
};

Figure map_figure(const Study& study, const std::string& name, const TableView& table) {
  const YieldMap map(study, table);
  const double width = map.x[map.column] - map.x.front();
  Series cells{"yield", Series::cells, Colour::blue,       map.x, map.y, {},
               {},      map.yield,     map.y[1] - map.y[0]};
  Series trapped{"trapped", Series::rings, Colour::vermilion};
  for (std::size_t row = 0; row < map.x.size(); ++row) {
    cells.low.push_back(map.x[row] - width / 2);
    cells.high.push_back(map.x[row] + width / 2);
    if (!study.has_product || !map.trapped(row)) continue;
    trapped.x.push_back(map.x[row]);
    trapped.y.push_back(map.y[row]);
  }
  return {name,
          "",
          "At the horizon. Where it is trapped, other clusters hold over half of the mass. The "
          "answer's interval and its limit are for the conditions of the study only.",
          {},
          {},
          {cells, trapped},
          {fmt::format("mass fraction in {}", study.target)}};
}

Finding mixture_finding(const Study& study, const TableView& types) {
  const Table& answer = study.table("answer");
  std::vector<std::pair<double, std::string>> free;
  for (Index row = 0; row < types.rows(); ++row) {
    const std::string name = types.texts("type")[row];
    // The table has the shares at the horizon.
    const double earlier = answer.has_column(name)
                               ? answer.reals(name)[told_row(study)] / answer.reals(name).back()
                               : 1;
    if (const double share = types.reals("free_share")[row] * earlier; share >= 0)
      free.emplace_back(std::min(1.0, share), name);
  }
  std::ranges::sort(free);
  std::vector<std::string> shares;
  shares.reserve(free.size());
  for (const auto& [share, name] : free)
    shares.push_back(fmt::format("{:.1f}% of {}", 100 * share, name));
  const bool limiting =
      free.size() > 1 && free[0].first < 0.5 && free[0].first < 0.5 * free[1].first;
  return {"Mixture",
          {limiting ? fmt::format("{} runs out first.", free[0].second)
                    : "No type runs out before the others.",
           fmt::format("Still free by then: {}.", listed(shares))},
          2};
}

Finding setting_finding(const Study& study) {
  const Prediction& answer = study.prediction("answer");
  const Parameters& parameters = answer.model()->basis().parameters;
  const bool given = std::ranges::all_of(parameters.list, &Parameter::given);
  Finding finding{
      "Conditions",
      {!answer.solving.conditions.protocol.empty()
           ? "The answer follows the protocol."
           : fmt::format("The answer is at {}{}.", listed(parameters.named(parameters.setting())),
                         given ? "" : ", as `set` gave no other")},
      1};
  for (const Parameter& parameter : parameters.list) {
    const auto table = find(study, "map-" + parameter.name);
    if (!table || !study.has_product) continue;
    const YieldMap map(study, *table);
    finding.sentences.push_back(fmt::format(
        "The best constant {} from {} to {} is {:.3g}, which yields {:.2f}.", parameter.name,
        parameter.low, parameter.high, map.x[map.best()], map.yield[map.best()]));
  }
  return finding;
}

}  // namespace

std::vector<Finding> condition_findings(const Study& study) {
  std::vector<Finding> findings;
  if (const auto types = find(study, "types")) findings.push_back(mixture_finding(study, *types));
  if (find(study, "parameters")) findings.push_back(setting_finding(study));
  return findings;
}

std::vector<Figure> condition_figures(const Study& study) {
  std::vector<Figure> figures;
  if (study.target.empty()) return figures;
  const Model& model = *study.prediction("answer").model();
  for (const Parameter& parameter : model.basis().parameters.list) {
    const std::string name = "map-" + parameter.name;
    const auto table = find(study, name);
    if (!table) continue;
    Figure& figure = figures.emplace_back(map_figure(study, name, *table));
    figure.title = fmt::format("Yield by {} and concentration", parameter.name);
    figure.x = {parameter.name, Axis::linear, {}, false};
    figure.y = ratio_axis();
    const YieldMap map(study, *table);
    figure.series.push_back(
        {"best constant", Series::dots, Colour::orange, {map.x[map.best()]}, {map.y[map.best()]}});
  }
  if (const auto table = find(study, "map-mixture")) {
    Figure& figure = figures.emplace_back(map_figure(study, "map-mixture", *table));
    figure.title = "Yield by mixture";
    const auto axis = [&](std::size_t column) {
      const std::string name = table->names()[column];
      return ratio_axis(name.substr(0, name.rfind('_')));
    };
    figure.x = axis(0);
    figure.y = axis(1);
  }
  if (model.states().is_mixture()) {
    Figure figure{"types",
                  "Free subunits of each type",
                  "Bands are 95% intervals.",
                  time_axis(),
                  {"mass fraction"}};
    for (const std::string& type : model.states().type_names()) {
      figure.series.push_back(predicted_curve(view(study, "answer"), type, "free", Series::line,
                                              nth_colour(figure.series.size())));
    }
    figures.push_back(std::move(figure));
  }
  return figures;
}

}  // namespace mmsm::report
