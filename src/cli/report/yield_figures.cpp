#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "cli/report/report.h"

namespace cli::report {
namespace {

Axis time_axis() { return {"time (the runs' unit)", Axis::logarithmic}; }

Series predicted_curve(const Result& table, const std::string& selector, const std::string& model,
                       Series::Mark mark, Colour colour) {
  Series series{selector + ", " + model, mark, colour, table.reals("time"), table.reals(selector)};
  if (table.has(selector + "_low")) {
    series.low = table.reals(selector + "_low");
    series.high = table.reals(selector + "_high");
  }
  return series;
}

/// Thinned to even spacing on the logarithmic axis.
Series observed_dots(const Result& table, const std::string& selector, Colour colour) {
  Series series{selector + ", observed", Series::rings, colour};
  const auto times = table.reals("time");
  const auto means = table.reals(selector);
  const auto errors = table.reals(selector + "_se");
  for (std::size_t i = times.size(); i-- > 1;) {
    if (!series.x.empty() && times[i] > series.x.back() / 1.4) continue;
    series.x.push_back(times[i]);
    series.y.push_back(means[i]);
    series.low.push_back(means[i] - errors[i]);
    series.high.push_back(means[i] + errors[i]);
  }
  return series;
}

Figure yields_over_time(const Results& results) {
  Figure figure{"yields",
                "Yields",
                "Bands are bootstrap intervals. Rings are the mean of the runs that start from "
                "monomers, with its standard error.",
                time_axis(),
                {"mass fraction"}};
  std::size_t count = 0;
  for (const std::string& selector : followed_selectors(results)) {
    const Colour colour = nth_colour(count++);
    figure.series.push_back(
        predicted_curve(results.at("yields"), selector, "binned", Series::line, colour));
    if (const Result* other = find(results, "yields-mass-action"))
      figure.series.push_back(
          predicted_curve(*other, selector, "mass action", Series::dashed, colour));
    figure.series.push_back(observed_dots(results.at("yields-observed"), selector, colour));
  }
  return figure;
}

Figure sizes_over_time(const Result& table) {
  Series cells{"mass", Series::cells};
  const auto times = table.reals("time");
  std::vector<std::size_t> kept;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (kept.empty() || i + 1 == times.size() ||
        times[i] > times[kept.back()] * std::pow(times.back() / times[1], 1.0 / 70))
      kept.push_back(i);
  }
  for (const std::string& name : table.names()) {
    if (!name.starts_with('n')) continue;
    const auto mass = table.reals(name);
    for (std::size_t k = 0; k + 1 < kept.size(); ++k) {
      if (mass[kept[k]] < faintest) continue;
      cells.x.push_back(times[kept[k]]);
      cells.y.push_back(std::stod(name.substr(1)));
      cells.low.push_back(times[kept[k]]);
      cells.high.push_back(times[kept[k + 1]]);
      cells.value.push_back(mass[kept[k]]);
    }
  }
  return {"sizes",
          "Cluster sizes over time",
          "From the binned model. White is less than 0.0001 of the mass.",
          time_axis(),
          {"cluster size (subunits)", Axis::whole},
          {cells},
          {"mass fraction", Axis::logarithmic}};
}

Figure yields_by_concentration(const Results& results) {
  Figure figure{"sweep",
                "Yield by concentration",
                "At the horizon. The warnings below say which points are extrapolated. Only the "
                "mass-action model can go above the simulated concentration.",
                {"total concentration (ratio to the simulated one)"},
                {"mass fraction"}};
  const auto selectors = followed_selectors(results);
  for (std::size_t i = 0; i < selectors.size(); ++i) {
    for (const bool binned : {true, false}) {
      const Result* sweep = find(results, binned ? "sweep" : "sweep-mass-action");
      if (sweep == nullptr) continue;
      figure.series.push_back({selectors[i] + (binned ? ", binned" : ", mass action"),
                               binned ? Series::line : Series::dashed, nth_colour(i),
                               sweep->reals("concentration"), sweep->reals(selectors[i])});
    }
  }
  return figure;
}

}  // namespace

std::vector<std::string> followed_selectors(const Results& results) {
  std::vector<std::string> selectors = results.at("yields-observed").names();
  std::erase_if(selectors, [](const std::string& name) {
    return !name.starts_with('n') || name.ends_with("_se");
  });
  return selectors;
}

std::vector<Figure> yield_figures(const Results& results) {
  return {yields_over_time(results), sizes_over_time(results.at("sizes")),
          yields_by_concentration(results)};
}

}  // namespace cli::report
