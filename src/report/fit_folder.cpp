#include "report/fit_folder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "io/tables/export.h"
#include "models/model_store.h"
#include "report/html.h"
#include "report/result_folder.h"
#include "report/text.h"

namespace mmsm::report {
namespace {

/// As many as there are colours.
constexpr std::size_t samples_per_figure = 7;

/// A column of the points, in the unit in which it reads best.
struct Scaled {
  Scaled(const TableView& points, const std::string& bare, const std::string& real,
         Dimension dimension)
      : values(points.reals(points.has(real) ? real : bare)), axis{bare} {
    if (!points.has(real)) return;
    double largest = 0;
    for (const double value : values)
      largest = value < infinity ? std::max(largest, value) : largest;
    const auto [name, size] = unit_for(largest, dimension);
    for (double& value : values) value /= size;
    axis.label = fmt::format("{} ({})", bare, name);
  }

  std::vector<double> values;
  Axis axis;
};

/// Its cells between `sample` and `readings`, from the column `first` on.
std::string sample_label(const TableView& samples, Index row, std::size_t first) {
  std::string label;
  const std::vector<std::string> names = samples.names();
  for (auto name = names.begin() + static_cast<Index>(first); *name != "readings"; ++name) {
    const double value = samples.reals(*name)[row];
    if (!label.empty()) label += ", ";
    if (name != names.begin() + 1)
      label += fmt::format("{} ", name->substr(0, name->rfind("_molar")));
    label += name->ends_with("molar") ? amount_text(value, Dimension::concentration)
                                      : fmt::format("{:.3g}", value);
  }
  return label;
}

/// The points of one colour.
struct Group {
  std::string label;
  std::vector<std::size_t> rows = {};
};

void add_figures(const ExperimentFit& fit, const std::string& name, const std::string& title,
                 const Scaled& x, std::vector<Group> groups, std::vector<Figure>& figures) {
  const TableView points(fit.points);
  const std::vector<double> measured = points.reals("signal");
  const std::vector<double> fitted = points.reals("fitted");
  const std::string signal = TableView(fit.summary).text("signal");
  std::erase_if(groups, [](const Group& group) { return group.rows.empty(); });
  for (std::size_t k = 0; k < groups.size(); ++k) {
    if (k % samples_per_figure == 0) {
      const std::string numbered =
          k == 0 ? name : fmt::format("{}-{}", name, k / samples_per_figure + 1);
      figures.push_back({numbered,
                         title,
                         "Rings are the readings, and lines the fit.",
                         x.axis,
                         {fmt::format("signal ({})", signal)}});
      figures.push_back({numbered + "-residuals",
                         "Residuals",
                         "The reading less the fit. Noise scatters around 0, and a wave is a miss "
                         "of the mechanism.",
                         x.axis,
                         {"residual"}});
    }
    Series readings{groups[k].label, Series::rings, nth_colour(k)};
    Series line{groups[k].label + ", fit", Series::line, nth_colour(k)};
    Series residuals{groups[k].label, Series::dots, nth_colour(k)};
    std::ranges::stable_sort(groups[k].rows, {}, [&](std::size_t row) { return x.values[row]; });
    for (const std::size_t row : groups[k].rows) {
      for (Series* series : {&readings, &line, &residuals}) series->x.push_back(x.values[row]);
      readings.y.push_back(measured[row]);
      line.y.push_back(fitted[row]);
      residuals.y.push_back(measured[row] - fitted[row]);
    }
    line.in_legend = false;
    figures.back().series.push_back(std::move(residuals));
    std::vector<Series>& both = figures[figures.size() - 2].series;
    both.insert(both.end(), {readings, line});
  }
}

/// Samples with a few readings go against the concentration, and the others against the time.
std::vector<Figure> fit_figures(const ExperimentFit& fit) {
  const TableView points(fit.points);
  const TableView samples(fit.samples);
  const Scaled time(points, "time", "seconds", Dimension::time);
  const Scaled concentration(points, "concentration", "molar", Dimension::concentration);
  const Table::Integers& numbers = fit.points.integers("sample");
  std::vector<Group> curves;
  for (Index row = 0; row < samples.rows(); ++row)
    curves.push_back({sample_label(samples, row, 1)});
  const bool mixed = std::ranges::any_of(samples.names(), [](const std::string& name) {
    return name.ends_with("_molar") || name.ends_with("_total");
  });
  std::map<std::string, std::vector<std::size_t>> ends;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    const Index sample = numbers[row] - 1;
    const double when = time.values[row];
    if (when < infinity && fit.samples.integers("readings")[sample] > 3) {
      curves[sample].rows.push_back(row);
    } else {
      ends[fmt::format(
               "{} {}",
               when < infinity ? fmt::format("{} {:.3g}", time.axis.label, when) : "in the end",
               mixed ? "" : sample_label(samples, sample, 2))]
          .push_back(row);
    }
  }
  std::vector<Group> end_points;
  end_points.reserve(ends.size());
  for (auto& [label, rows] : ends) end_points.push_back({label, std::move(rows)});
  std::vector<Figure> figures;
  add_figures(fit, "curves", "Curves", time, std::move(curves), figures);
  add_figures(fit, "end-points", "End points", concentration, std::move(end_points), figures);
  return figures;
}

/// To three digits, and with the units of time and concentration that read best.
Table readable(const TableView& parameters) {
  Table table{{"parameter", Table::Texts{}},
              {"value", Table::Texts{}},
              {"95% interval", Table::Texts{}},
              {"status", Table::Texts{}}};
  for (Index row = 0; row < parameters.rows(); ++row) {
    const std::string name = parameters.texts("parameter")[row];
    const std::string unit = parameters.texts("unit")[row];
    const auto text = [&](const char* column) {
      const double value = parameters.reals(column)[row];
      if (!name.ends_with("_unit") || unit.empty()) return fmt::format("{:.3g} {}", value, unit);
      return amount_text(value, unit == "s" ? Dimension::time : Dimension::concentration);
    };
    table.add_row(
        {name, text("value"),
         text("low") == text("high") ? "" : fmt::format("{} to {}", text("low"), text("high")),
         parameters.texts("status")[row]});
  }
  return table;
}

}  // namespace

void save_folder(const ExperimentFit& fit, const std::string& path) {
  constexpr const char* title = "A fit to experiments";
  ResultFolder folder(path, title);
  folder.add("fitted.mmm", stored_bytes(*fit.model));
  for (const auto& [name, table] : {std::pair("parameters", &fit.parameters),
                                    {"summary", &fit.summary},
                                    {"samples", &fit.samples},
                                    {"points", &fit.points}})
    folder.add(fmt::format("{}.csv", name), to_csv(*table));
  const std::vector<Figure> figures = fit_figures(fit);
  folder.add(figures);

  std::vector<Finding> findings{{"Verdict", {sentence_of(fit.verdict)}}};
  for (const std::string& warning : fit.warnings) {
    if (warning != fit.verdict) findings.push_back({"Warning", {sentence_of(warning)}});
  }
  std::string html = page_start(title);
  html += fmt::format("{}<h2>Parameters</h2>{}<h2>Data and fit</h2>{}", findings_html(findings),
                      table_html(TableView(readable(TableView(fit.parameters)))),
                      figures_html(figures));
  html += files_html({{"fitted.mmm", "The fitted model, for any other command"},
                      {"parameters.csv", "Each parameter, with its 95% interval"},
                      {"summary.csv", "The verdict and the numbers behind it"},
                      {"samples.csv", "Each sample's noise, and the size of its residuals"},
                      {"points.csv", "Each reading beside the fit"}});
  folder.add("report.html", html + "</body></html>\n");
  folder.publish();
}

}  // namespace mmsm::report
