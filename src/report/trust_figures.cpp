#include <fmt/core.h>

#include "report/report.h"

namespace mmsm::report {
namespace {

/// A series of (x, y) for each value of the column `by`, in the rows that `wanted` accepts.
template <class Filter>
std::vector<Series> split_series(const TableView& table, const std::string& by,
                                 const std::string& x, const std::string& y, Series::Mark mark,
                                 Filter wanted) {
  const auto keys = table.texts(by);
  const auto xs = table.reals(x);
  const auto ys = table.reals(y);
  std::vector<Series> all;
  std::map<std::string, std::size_t> places;
  for (std::size_t row = 0; row < keys.size(); ++row) {
    if (!wanted(row)) continue;
    const auto [place, is_new] = places.emplace(keys[row], all.size());
    if (is_new) all.push_back({by + " " + keys[row], mark, nth_colour(all.size())});
    all[place->second].x.push_back(xs[row]);
    all[place->second].y.push_back(ys[row]);
  }
  return all;
}

Figure sampling_figure(const TableView& bins) {
  const Series windows{"windows",
                       Series::bars,
                       Colour::sky,
                       bins.reals("mean_fraction"),
                       bins.reals("windows"),
                       bins.reals("low"),
                       bins.reals("high")};
  return {"sampling",
          "Sampling of the binned model",
          "How much data each bin's matrix rests on. A window is one lag of one run.",
          Axis{"monomer fraction"},
          Axis{"windows in the bin"},
          {windows}};
}

Figure held_out_figure(const TableView& table) {
  auto series = split_series(table, "selector", "observed", "predicted", Series::dots,
                             [](std::size_t) { return true; });
  series.push_back({"agreement", Series::dashed, Colour::black, {0, 1}, {0, 1}});
  return {"held-out",
          "Runs that the binned model did not see",
          "Each fold of runs is predicted from the others. Dots scatter with the fold's own noise; "
          "a bias puts them to one side of the line.",
          Axis{"observed mass fraction"},
          Axis{"predicted mass fraction"},
          series};
}

Figure timescale_figure(const TableView& table) {
  const auto ranks = table.reals("rank");
  const auto series = split_series(table, "bin", "lag", "timescale", Series::line,
                                   [&](std::size_t row) { return ranks[row] == 1; });
  return {"timescales",
          "Slowest timescale by lag",
          "The lag is long enough where the lines are level.",
          Axis{"lag (frames)"},
          Axis{"implied timescale (frames)", Axis::logarithmic},
          series};
}

}  // namespace

std::vector<Figure> trust_figures(const Study& study) {
  std::vector<Figure> figures;
  if (const auto table = find(study, "bins")) figures.push_back(sampling_figure(*table));
  if (const auto table = find(study, "held-out")) figures.push_back(held_out_figure(*table));
  if (const auto table = find(study, "timescales")) figures.push_back(timescale_figure(*table));
  return figures;
}

}  // namespace mmsm::report
