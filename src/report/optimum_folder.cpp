#include "report/optimum_folder.h"

#include "io/tables/export.h"
#include "models/model_units.h"
#include "report/report.h"
#include "report/result_folder.h"

namespace mmsm::report {
namespace {

std::vector<Figure> optimum_figures(const Optimum& optimum) {
  const TableView yields(optimum.yields);
  const TableView protocol(optimum.protocol);
  const TableView summary(optimum.summary);
  const Axis time = time_axis(Axis::linear);
  const double end = yields.reals("time").back();
  std::vector<double> edges = protocol.reals("step");
  for (double& edge : edges) edge *= optimum.model->basis().lag_time;
  edges.push_back(end);
  std::vector<Figure> figures;
  for (const std::string& name : protocol.names()) {
    if (name == "step") continue;
    const bool feed = name == "feed";
    Series steps{"protocol"};
    double level = 0;
    for (std::size_t k = 0; k + 1 < edges.size(); ++k) {
      level = (feed ? level : 0) + protocol.reals(name)[k];
      steps.x.insert(steps.x.end(), {edges[k], edges[k + 1]});
      steps.y.insert(steps.y.end(), {level, level});
    }
    const double held = feed ? 1 : summary.real("constant_" + name);
    figures.push_back(
        {name,
         name,
         "",
         time,
         {feed ? "share of the subunits fed" : name, Axis::linear, {}, feed},
         {steps, {"best constant", Series::dashed, Colour::vermilion, {0, end}, {held, held}}}});
  }
  Figure figure{"yields",
                "Yields",
                "",
                time,
                {fmt::format("mass fraction in {}", summary.text("target"))},
                {predicted_curve(yields, "yield", "", Series::line, Colour::blue),
                 predicted_curve(yields, "constant", "", Series::dashed, Colour::vermilion)}};
  figure.series[0].label = "protocol";
  figure.series[1].label = "best constant";
  figures.push_back(std::move(figure));
  for (Figure& one : figures) put_in_real_units(optimum.model->basis(), one);
  return figures;
}

}  // namespace

void save_folder(const Optimum& optimum, const std::string& path) {
  ResultFolder folder(path);
  const ModelBasis& basis = optimum.model->basis();
  folder.add("protocol.csv", to_csv(with_real_units(optimum.protocol, basis)));
  folder.add("yields.csv", to_csv(with_real_units(optimum.yields, basis)));
  folder.add("summary.csv", to_csv(optimum.summary));
  folder.add("protocol.svg", svg_of(optimum_figures(optimum)));
  folder.publish();
}

}  // namespace mmsm::report
