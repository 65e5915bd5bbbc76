#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/report.h"
#include "study/aggregation.h"

namespace mmsm::report {
namespace {

Figure yields_over_time(const Study& study) {
  const TableView observed = view(study, "answer-observed");
  Figure figure{"yields",
                study.has_product ? "Yields" : "Free subunits",
                std::string("Bands are 95% intervals. ") +
                    (observed.rows() > 0 ? "Rings are the mean of the runs of the same "
                                           "concentration and start, with its standard error."
                                         : "No run has this concentration and start under these "
                                           "conditions, so none is shown."),
                time_axis(),
                {"mass fraction"}};
  std::size_t count = 0;
  for (const std::string& selector : followed_selectors(study)) {
    const Colour colour = nth_colour(count++);
    figure.series.push_back(
        predicted_curve(view(study, "answer"), selector, "answer", Series::line, colour));
    figure.series.push_back(observed_dots(observed, selector, selector + ", observed", colour));
  }
  if (Series limit = trust_line(study, 1); !limit.x.empty())
    figure.series.push_back(std::move(limit));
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
  Axis axis = size_axis();
  for (const auto& [range, column] : size_columns(sizes)) {
    const Table::Reals& mass = *column;
    for (std::size_t k = 0; k + 1 < kept.size(); ++k) {
      if (mass[kept[k]] < faintest) continue;
      cells.x.push_back(times[kept[k]]);
      cells.y.push_back((range.low + range.high) / 2.0);
      cells.heights.push_back(range.high - range.low + 1);
      if (range.high > range.low) axis.scale = Axis::logarithmic;
      cells.low.push_back(times[kept[k]]);
      cells.high.push_back(times[kept[k + 1]]);
      cells.value.push_back(mass[kept[k]]);
    }
  }
  return {"sizes",
          "Cluster sizes over time",
          std::string("White is less than 0.0001 of the mass") +
              (axis.scale == Axis::logarithmic ? ", in a size or a size class." : "."),
          time_axis(),
          axis,
          {cells},
          {"mass fraction", Axis::logarithmic}};
}

Figure yields_by_concentration(const Study& study) {
  Figure figure{"sweep",
                study.has_product ? "Yield by concentration" : "Free subunits by concentration",
                "At the horizon. The answer's interval and its limit are for the concentration of "
                "the study only.",
                ratio_axis(),
                {"mass fraction"}};
  const auto sweep = find(study, "sweep-answer");
  if (!sweep) return figure;
  for (const std::string& selector : followed_selectors(study)) {
    figure.series.push_back({selector, Series::line, nth_colour(figure.series.size()),
                             sweep->reals("concentration"), sweep->reals(selector)});
  }
  return figure;
}

}  // namespace

Series predicted_curve(const TableView& table, const std::string& selector,
                       const std::string& model, Series::Mark mark, Colour colour) {
  Series series{selector + ", " + model, mark, colour, table.reals("time"), table.reals(selector)};
  if (table.has(selector + "_low") && !std::isnan(table.real(selector + "_low"))) {
    series.low = table.reals(selector + "_low");
    series.high = table.reals(selector + "_high");
  }
  return series;
}

Series observed_dots(const TableView& table, const std::string& column, std::string label,
                     Colour colour, Axis::Scale scale) {
  Series series{std::move(label), Series::rings, colour};
  const auto times = table.reals("time");
  const auto means = table.reals(column);
  const auto errors =
      table.has(column + "_se") ? table.reals(column + "_se") : std::vector<double>();
  for (std::size_t i = times.size(); i-- > 1;) {
    if (!series.x.empty() && times[i] > (scale == Axis::linear ? series.x.back() - times.back() / 20
                                                               : series.x.back() / 1.4))
      continue;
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
  std::vector<std::string> selectors = view(study, "answer-observed").names();
  std::erase_if(selectors, [](const std::string& name) {
    return name == "step" || name == "time" || name == "runs" || name.ends_with("_se");
  });
  return selectors;
}

Series trust_line(const Study& study, double top) {
  const TableView summary = view(study, "model-answer");
  const double time = summary.real("untrusted_from") * summary.real("lag_time");
  Series line{"end of trust", Series::dashed, Colour::black};
  if (time <= 0) return line;
  line.x = {time, time};
  line.y = {0, top};
  return line;
}

std::vector<Figure> yield_figures(const Study& study) {
  return {yields_over_time(study), sizes_over_time(study.table("sizes-answer")),
          yields_by_concentration(study)};
}

}  // namespace mmsm::report
