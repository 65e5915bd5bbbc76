#include "study/aggregation.h"

#include <algorithm>
#include <cmath>

#include "models/model_units.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

/// The mass fraction of each size above 1, in one row of a table of sizes. A size class gives the
/// mean of its sizes.
Series distribution_in(const Study& study, const Table& sizes, Index row, const std::string& source,
                       Series::Mark mark, Colour colour) {
  Series series{fmt::format("{}, {}", source, time_text(study.basis(), sizes.reals("time")[row])),
                mark, colour};
  std::size_t end = 0;
  for (const auto& [range, column] : size_columns(sizes)) {
    if (range.low == 1) continue;
    series.x.push_back((range.low + range.high) / 2.0);
    series.y.push_back((*column)[row] / (range.high - range.low + 1));
    if (range.low == range.high || (*column)[row] > faintest) end = series.x.size();
  }
  series.x.resize(end);
  series.y.resize(end);
  return series;
}

/// The last step that all the comparable runs reach. There must be one.
Index last_common_row(const Study& study) {
  const Table::Integers& runs = study.table("sizes-observed").integers("runs");
  return std::ranges::count(runs, runs.front()) - 1;
}

Figure distribution_figure(const Study& study) {
  Figure figure{
      "size-distribution",
      "Size distribution",
      "At the last trusted time, and in the runs at the last time that they all reach. Free "
      "subunits are left out.",
      size_axis(),
      {"mass fraction"}};
  figure.series.push_back(distribution_in(study, study.table("sizes-answer"), told_row(study),
                                          "answer", Series::line, Colour::blue));
  if (const Table& seen = study.table("sizes-observed"); seen.rows() > 0) {
    figure.series.push_back(distribution_in(study, seen, last_common_row(study), "observed",
                                            Series::rings, Colour::black));
  }
  return figure;
}

Figure aggregation_figure(const Study& study) {
  Figure figure{"aggregation",
                "Mean aggregation number",
                "Over the clusters of two or more subunits. The mean by weight is the size of the "
                "cluster that a bound subunit finds itself in.",
                time_axis(),
                {"subunits per cluster"}};
  std::size_t count = 0;
  for (const std::string mean : {"weight", "number"}) {
    const Colour colour = nth_colour(count++);
    const TableView means = view(study, "aggregation-answer");
    figure.series.push_back({fmt::format("by {}, answer", mean), Series::line, colour,
                             means.reals("time"), means.reals(mean + "_mean")});
    figure.series.push_back(observed_dots(view(study, "aggregation-observed"), mean + "_mean",
                                          fmt::format("by {}, observed", mean), colour));
  }
  Series limit = trust_line(study, view(study, "aggregation-answer").reals("weight_mean").back());
  if (!limit.x.empty() && std::isfinite(limit.y.back())) figure.series.push_back(std::move(limit));
  return figure;
}

Finding size_finding(const Study& study) {
  const TableView means = view(study, "aggregation-answer");
  const Table& sizes = study.table("sizes-answer");
  const auto columns = size_columns(sizes);
  const Index told = told_row(study);
  const double bound = 1 - means.reals("free_fraction")[told];
  if (!std::isfinite(means.reals("weight_mean")[told]))
    return {"Sizes", {"No cluster holds any mass."}, 1};
  const auto size_at = [&](double share) {
    std::size_t i = 0;
    for (double sum = 0; i + 1 < columns.size() && sum < share * bound;)
      sum += columns[++i].second->at(told);
    return (columns[i].first.low + columns[i].first.high) / 2;
  };
  const auto mean = [&](const std::string& column) {
    return fmt::format("{:.1f}{}", means.reals(column)[told],
                       means.has(column + "_sd")
                           ? fmt::format(" \u00b1 {:.1f}", means.reals(column + "_sd")[told])
                           : "");
  };
  Finding finding{"Sizes",
                  {fmt::format("By {}, the mean aggregation number is {} by weight and {} by "
                               "number, and 80% of the bound mass is in sizes {} to {}.",
                               told_time(study), mean("weight_mean"), mean("number_mean"),
                               size_at(0.1), size_at(0.9))},
                  1};
  if (const Table& seen = study.table("aggregation-observed"); seen.rows() > 0) {
    const Index row = last_common_row(study);
    finding.sentences.push_back(fmt::format(
        "The runs themselves have {:.1f} and {:.1f} at {}.", seen.reals("weight_mean")[row],
        seen.reals("number_mean")[row], time_text(study.basis(), seen.reals("time")[row])));
  }
  const StateSpace& states = study.prediction("answer").model()->states();
  if (!states.has_classes() && size_at(0.9) >= 0.9 * columns.back().first.high) {
    finding.sentences.push_back(
        fmt::format("Mass piles up near {}, the largest size in the model, so the true sizes are "
                    "likely larger.",
                    columns.back().first.high));
  }
  return finding;
}

Finding free_finding(const Study& study) {
  const double concentration =
      view(study, "aggregation-answer").reals("free_concentration")[told_row(study)];
  const double molar = concentration * study.basis().options.units.molar;
  return {"Free",
          {fmt::format(
              "By then, {} of the subunits are free{}.", answer_text(study, "n1", told_row(study)),
              std::isnan(concentration) ? ""
              : std::isnan(molar)
                  ? fmt::format(", a concentration of {:.3g} per unit volume", concentration)
                  : fmt::format(", which is {}", amount_text(molar, Dimension::concentration)))},
          1};
}

}  // namespace

std::vector<Finding> aggregation_findings(const Study& study) {
  Finding sizes = size_finding(study);
  sizes.sentences.emplace_back(
      "Growth stops at no one size in these runs. Name a target to get its yield, nucleus and "
      "traps.");
  return {sizes, free_finding(study)};
}

std::vector<Figure> aggregation_figures(const Study& study) {
  return {distribution_figure(study), aggregation_figure(study)};
}

}  // namespace mmsm::report
