#include <fmt/core.h>

#include <cmath>

#include "propagate/tables.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

/// Of the followed selectors, if it was solved.
std::optional<Table> binned_yields(const Study& study) {
  if (!study.predictions.contains("model")) return {};
  return yield_table(Context(), *study.prediction("model").solution,
                     study.has_product && !study.target.empty() ? "n1," + study.target : "n1");
}

Finding binned_finding(const Study& study, const TableView& binned) {
  constexpr double apart = 0.05;
  const TableView answer = view(study, "answer");
  const auto times = answer.reals("time");
  std::size_t first = times.size();
  Finding finding{"Binned",
                  {fmt::format("The paper's binned model agrees within {} throughout.", apart)}};
  for (const std::string& selector : followed_selectors(study)) {
    const auto ours = answer.reals(selector);
    const auto theirs = binned.reals(selector);
    for (std::size_t i = 0; i < first; ++i) {
      if (std::abs(ours[i] - theirs[i]) <= apart) continue;
      first = i;
      finding.sentences[0] = fmt::format(
          "The paper's binned model parts from the answer at {}, and ends with {:.3f} in {}.",
          rough_time(study, times[i]), theirs.back(), selector);
    }
  }
  if (study.prediction("model").model()->states().is_mixture())
    finding.sentences.emplace_back("It sees only the total of free subunits, not their types.");
  if (const double left = view(study, "solution").real("left_sampled_range_at"); left >= 0) {
    finding.sentences.push_back(
        fmt::format("From {} it runs at monomer fractions that the runs hardly sample.",
                    rough_time(study, left * view(study, "model").real("lag_time"))));
  }
  return finding;
}

Figure binned_beside_answer(const Study& study, const TableView& binned) {
  Figure figure{"binned",
                "The binned model beside the answer",
                "Where the two part, use the answer.",
                time_axis(),
                {"mass fraction"}};
  for (const std::string& selector : followed_selectors(study)) {
    const Colour colour = nth_colour(figure.series.size() / 2);
    figure.series.push_back(
        predicted_curve(view(study, "answer"), selector, "answer", Series::line, colour));
    figure.series.push_back(predicted_curve(binned, selector, "binned", Series::dashed, colour));
  }
  return figure;
}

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

std::vector<Finding> binned_findings(const Study& study) {
  const auto binned = binned_yields(study);
  if (!binned) return {};
  std::vector<Finding> findings;
  if (!study.prediction("answer").model()->discrete())
    findings.push_back(binned_finding(study, TableView(*binned)));
  findings.push_back(
      {"Bins",
       {view(study, "model").text("edges") +
        (study.options.building.edges.empty() ? " (chosen by cross-validation)" : "")}});
  return findings;
}

std::vector<Figure> binned_figures(const Study& study) {
  std::vector<Figure> figures;
  if (const auto binned = binned_yields(study);
      binned && !study.prediction("answer").model()->discrete())
    figures.push_back(binned_beside_answer(study, TableView(*binned)));
  if (const auto table = find(study, "bins")) figures.push_back(sampling_figure(*table));
  if (const auto table = find(study, "held-out")) figures.push_back(held_out_figure(*table));
  if (const auto table = find(study, "timescales")) figures.push_back(timescale_figure(*table));
  return figures;
}

}  // namespace mmsm::report
