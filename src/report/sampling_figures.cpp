#include <algorithm>

#include "report/report.h"

namespace mmsm::report {
namespace {

Figure interval_figure(const TableView& rounds, const std::string& target) {
  Series line{target,
              Series::line,
              Colour::blue,
              rounds.reals("frames"),
              rounds.reals("value"),
              rounds.reals("low"),
              rounds.reals("high")};
  const Series dots{"after a round", Series::dots, Colour::blue, line.x, line.y};
  return {"rounds",
          "The answer against the frames spent",
          "The target's yield at the horizon, with its 95% interval. The interval is from 0 to 1 "
          "until a run shows the target.",
          Axis{"frames simulated"},
          Axis{"mass fraction"},
          {std::move(line), dots}};
}

Figure descent_figure(const TableView& runs) {
  const std::vector<std::string> names = runs.texts("name");
  const std::vector<std::string> parents = runs.texts("parent");
  const std::vector<std::string> starts = runs.texts("start");
  Series all{"fresh or given", Series::dots, Colour::black, runs.reals("order"),
             runs.reals("largest")};
  for (std::size_t run = 0; run < names.size(); ++run) {
    const auto parent =
        static_cast<std::size_t>(std::ranges::find(names, parents[run]) - names.begin());
    if (parent < names.size()) all.links.push_back({parent, run, 0});
  }
  std::vector series{all};
  for (const char* start : {"planted", "continued", "reduced"}) {
    Series points{start, Series::dots, nth_colour(series.size() - 1)};
    for (std::size_t run = 0; run < names.size(); ++run) {
      if (starts[run] != start) continue;
      points.x.push_back(all.x[run]);
      points.y.push_back(all.y[run]);
    }
    if (!points.x.empty()) series.push_back(std::move(points));
  }
  return {"descent",
          "Which run came from which",
          "A dot is a run, and a line leads to it from its parent: the run that it continues, or "
          "that gave the first of its planted clusters.",
          Axis{"run", Axis::whole},
          Axis{"subunits in its largest cluster", Axis::whole},
          series};
}

}  // namespace

std::vector<Figure> sampling_figures(const Study& study) {
  const auto rounds = find(study, "rounds");
  if (!rounds) return {};
  return {interval_figure(*rounds, view(study, "sampling").text("target")),
          descent_figure(view(study, "descent"))};
}

}  // namespace mmsm::report
