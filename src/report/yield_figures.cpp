#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/report.h"
#include "study/aggregation.h"

namespace mmsm::report {
namespace {

Series predicted_curve(const TableView& table, const std::string& selector,
                       const std::string& model, Series::Mark mark, Colour colour) {
  Series series{selector + ", " + model, mark, colour, table.reals("time"), table.reals(selector)};
  if (table.has(selector + "_low")) {
    series.low = table.reals(selector + "_low");
    series.high = table.reals(selector + "_high");
  }
  return series;
}

Figure yields_over_time(const Study& study) {
  Figure figure{"yields",
                study.has_product ? "Yields" : "Free subunits",
                view(study, "yields-observed").rows() > 0
                    ? "Bands are bootstrap intervals. Rings are the mean of the runs of the same "
                      "concentration and start, with its standard error."
                    : "Bands are bootstrap intervals. No run has this concentration and start, so "
                      "none is shown.",
                time_axis(),
                {"mass fraction"}};
  std::size_t count = 0;
  for (const std::string& selector : followed_selectors(study)) {
    const Colour colour = nth_colour(count++);
    figure.series.push_back(
        predicted_curve(view(study, "yields"), selector, "binned", Series::line, colour));
    if (const auto other = find(study, "yields-mass-action"))
      figure.series.push_back(
          predicted_curve(*other, selector, "mass action", Series::dashed, colour));
    figure.series.push_back(
        observed_dots(view(study, "yields-observed"), selector, selector + ", observed", colour));
  }
  return figure;
}

Figure sizes_over_time(const Table& sizes) {
  const TableView table(sizes);
  Series cells{"mass", Series::cells};
  const auto times = table.reals("time");
  std::vector<std::size_t> kept;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (kept.empty() || i + 1 == times.size() ||
        times[i] > times[kept.back()] * std::pow(times.back() / times[1], 1.0 / 70))
      kept.push_back(i);
  }
  for (const auto& [size, column] : size_columns(sizes)) {
    const Table::Reals& mass = *column;
    for (std::size_t k = 0; k + 1 < kept.size(); ++k) {
      if (mass[kept[k]] < faintest) continue;
      cells.x.push_back(times[kept[k]]);
      cells.y.push_back(size);
      cells.low.push_back(times[kept[k]]);
      cells.high.push_back(times[kept[k + 1]]);
      cells.value.push_back(mass[kept[k]]);
    }
  }
  return {"sizes",
          "Cluster sizes over time",
          "From the binned model. White is less than 0.0001 of the mass.",
          time_axis(),
          size_axis(),
          {cells},
          {"mass fraction", Axis::logarithmic}};
}

Figure yields_by_concentration(const Study& study) {
  Figure figure{"sweep",
                study.has_product ? "Yield by concentration" : "Free subunits by concentration",
                "At the horizon. The warnings below say which points are extrapolated. Only the "
                "mass-action model can go above the simulated concentration.",
                {"total concentration (ratio to the simulated one)"},
                {"mass fraction"}};
  const auto selectors = followed_selectors(study);
  for (std::size_t i = 0; i < selectors.size(); ++i) {
    for (const bool binned : {true, false}) {
      const auto sweep = find(study, binned ? "sweep" : "sweep-mass-action");
      if (!sweep) continue;
      figure.series.push_back({selectors[i] + (binned ? ", binned" : ", mass action"),
                               binned ? Series::line : Series::dashed, nth_colour(i),
                               sweep->reals("concentration"), sweep->reals(selectors[i])});
    }
  }
  return figure;
}

}  // namespace

Axis time_axis() { return {"time (the runs' unit)", Axis::logarithmic}; }

Axis size_axis() { return {"cluster size (subunits)", Axis::whole}; }

Series observed_dots(const TableView& table, const std::string& column, std::string label,
                     Colour colour) {
  Series series{std::move(label), Series::rings, colour};
  const auto times = table.reals("time");
  const auto means = table.reals(column);
  const auto errors =
      table.has(column + "_se") ? table.reals(column + "_se") : std::vector<double>();
  for (std::size_t i = times.size(); i-- > 1;) {
    if (!series.x.empty() && times[i] > series.x.back() / 1.4) continue;
    series.x.push_back(times[i]);
    series.y.push_back(means[i]);
    if (errors.empty()) continue;
    series.low.push_back(means[i] - errors[i]);
    series.high.push_back(means[i] + errors[i]);
  }
  return series;
}

std::vector<std::string> followed_selectors(const Study& study) {
  if (!study.has_product) return {"n1"};
  std::vector<std::string> selectors = view(study, "yields-observed").names();
  std::erase_if(selectors, [](const std::string& name) {
    return !name.starts_with('n') || name.ends_with("_se");
  });
  return selectors;
}

std::vector<Figure> yield_figures(const Study& study) {
  return {yields_over_time(study), sizes_over_time(study.table("sizes")),
          yields_by_concentration(study)};
}

}  // namespace mmsm::report
