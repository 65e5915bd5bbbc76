#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "models/training.h"
#include "report/report.h"

namespace mmsm::report {
namespace {

/// A band of one standard deviation, if the table has one for `column`, kept within two bounds.
Series with_band(Series series, const TableView& table, const std::string& column,
                 double least_share, double most) {
  if (!table.has(column + "_sd")) return series;
  for (const double error : table.reals(column + "_sd")) {
    const double value = series.y[series.low.size()];
    series.low.push_back(std::fmax(value - error, least_share * value));
    series.high.push_back(std::min(value + std::fmax(error, 0.0), most));
  }
  return series;
}

Figure committor_by_size(const Study& study) {
  Figure figure{
      "committor",
      "Chance to reach the target",
      "The chance that a cluster reaches the target before it dissolves, for the best state "
      "of each size. "
      "The critical nucleus is where it passes one half. The band is one standard deviation. Rings "
      "are counted directly in the runs.",
      size_axis(),
      {"forward committor (probability)"}};
  for (const std::string stage : {"-early", "", "-late"}) {
    const auto table = find(study, "committor-by-size" + stage);
    if (!table) continue;
    const double fraction = view(study, "nucleus" + stage).real("monomer_fraction");
    figure.series.push_back(
        with_band({fmt::format("monomer fraction {:.2f}", fraction), Series::line,
                   nth_colour(figure.series.size()), table->reals("size"), table->reals("forward")},
                  *table, "forward", 0, 1));
  }
  if (const auto direct = find(study, "committor-direct"); direct && find(study, "nucleus")) {
    Series rings{
        fmt::format("counted near {:.2f}", view(study, "nucleus").real("monomer_fraction")),
        Series::rings, Colour::vermilion, direct->reals("size"), direct->reals("forward")};
    for (const double error : direct->reals("error")) {
      const double mean = rings.y[rings.low.size()];
      rings.low.push_back(std::max(mean - error, 0.0));
      rings.high.push_back(std::min(mean + error, 1.0));
    }
    figure.series.push_back(rings);
  }
  return figure;
}

Figure state_map(const TableView& all, const TableView& committors) {
  std::map<std::string, std::pair<double, double>> places;
  const auto sizes = all.reals("size");
  const auto bonds = all.reals("bonds");
  for (const std::string& label : all.texts("state"))
    places.emplace(label, std::pair{sizes[places.size()], bonds[places.size()]});
  std::map<std::pair<double, double>, double> best;
  const auto forward = committors.reals("forward");
  const auto labels = committors.texts("state");
  for (std::size_t i = 0; i < labels.size(); ++i) {
    double& value = best[places.at(labels[i])];
    value = std::max(value, forward[i]);
  }
  Series states{"states", Series::dots};
  for (const auto& [place, value] : best) {
    states.x.push_back(place.first);
    states.y.push_back(place.second);
    states.value.push_back(value);
  }
  return {"states",
          "Each state's chance to reach the target",
          "When half of the monomers that get used are gone. Where states share a size and a "
          "number of bonds, the dot shows the highest.",
          size_axis(),
          {"bonds in the cluster", Axis::whole},
          {states},
          {"forward committor"}};
}

Figure limit_figure(const Study& study, const TableView& limits) {
  Figure figure{"limits",
                "What limits the yield",
                fmt::format("The gain in the mass fraction of {} by {}, if one rate constant alone "
                            "were doubled or halved.",
                            study.target, told_time(study)),
                {"gain in yield"},
                {""},
                {{"gain", Series::row_bars}}};
  for (Index row = limits.rows(); row-- > 0;) {
    figure.series[0].x.push_back(std::max(0.0, limits.reals("gain")[row]));
    figure.series[0].y.push_back(static_cast<double>(figure.y.names.size()));
    figure.y.names.push_back(fmt::format("{} {}2", limits.texts("reaction")[row],
                                         limits.reals("factor")[row] > 1 ? "\u00d7" : "\u00f7"));
  }
  return figure;
}

Figure entropy_over_time(const TableView& entropy, const Model& model) {
  Series rate{"rate", Series::line, Colour::blue, entropy.reals("step"), entropy.reals("rate")};
  for (double& time : rate.x) time *= model.basis().lag_time;
  return {
      "entropy",
      "Entropy production",
      std::string("Per subunit. It is zero in equilibrium. The band is one standard deviation.") +
          (model.discrete() ? " Jumps mark the bins' edges." : ""),
      time_axis(),
      {"entropy production (kB per step)", Axis::logarithmic},
      {with_band(rate, entropy, "rate", 0.1, infinity)}};
}

Figure leading_transitions(const TableView& transitions) {
  Figure figure{"entropy-transitions",
                "Where the entropy is produced",
                "The leading transitions, when half of the monomers that get used are gone.",
                {"share of the entropy production"},
                {""},
                {{"share", Series::row_bars}}};
  const auto from = transitions.texts("from");
  const auto to = transitions.texts("to");
  const auto shares = transitions.reals("share");
  for (std::size_t i = std::min<std::size_t>(10, shares.size()); i-- > 0;) {
    figure.series[0].x.push_back(shares[i]);
    figure.series[0].y.push_back(static_cast<double>(figure.y.names.size()));
    figure.y.names.push_back(from[i] + " \u2192 " + to[i]);
  }
  return figure;
}

Figure free_energy_by_size(const TableView& table, const std::string& column,
                           const std::string& title, const std::string& caption) {
  Series trusted{"trusted", Series::dots};
  Series doubtful{"not trusted", Series::rings, Colour::vermilion};
  const auto sizes = table.reals("size");
  const auto values = table.reals(column);
  const auto trust = table.reals("trusted");
  const auto errors = table.reals("error");
  const auto spread =
      table.has("spread") ? table.reals("spread") : std::vector<double>(sizes.size(), 0.0);
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    Series& series = trust[i] != 0 ? trusted : doubtful;
    series.x.push_back(sizes[i]);
    series.y.push_back(values[i]);
    const double bar = std::fmax(errors[i], spread[i]);
    series.low.push_back(values[i] - bar);
    series.high.push_back(values[i] + bar);
  }
  return {column, title, caption, size_axis(), {"free energy (kT)"}, {trusted, doubtful}};
}

}  // namespace

std::vector<Figure> mechanism_figures(const Study& study) {
  const Model& model = *study.prediction("answer").model();
  std::vector<Figure> figures{network_figure(study)};
  if (const auto limits = find(study, "limits")) figures.push_back(limit_figure(study, *limits));
  if (study.has_product) figures.push_back(committor_by_size(study));
  if (const auto committors = find(study, "committors"); committors && study.has_product) {
    const Table states = state_table(model.states(), model.basis().counts->pooled_bonds);
    figures.push_back(state_map(TableView(states), *committors));
  }
  figures.push_back(shape_figure(study));
  if (const auto entropy = find(study, "entropy"))
    figures.push_back(entropy_over_time(*entropy, model));
  if (const auto leading = find(study, "entropy-transitions"))
    figures.push_back(leading_transitions(*leading));
  if (study.tables.contains("free-energy")) {
    const double standard = study.options.standard_concentration;
    const double molar = model.options().units.molar;
    const bool one_molar = standard == 1 && !std::isnan(molar);
    const Table shown = study.shown_table("free-energy");
    figures.push_back(free_energy_by_size(
        TableView(shown), one_molar ? "helmholtz_molar" : "helmholtz", "Helmholtz free energy",
        fmt::format("At a standard concentration of {}. Bars are one standard error. A size is "
                    "trusted if that and its bias are small.",
                    std::isnan(molar) ? fmt::format("{:g} per unit volume", standard)
                                      : amount_text(one_molar ? 1 : standard * molar,
                                                    Dimension::concentration))));
    figures.back().name = "helmholtz";
  }
  if (const auto table = find(study, "grand-free-energy")) {
    figures.push_back(
        free_energy_by_size(*table, "grand", "Grand free energy",
                            "With all subunits free, at the prediction's concentration. "
                            "Its peak is the nucleation barrier."));
  }
  return figures;
}

}  // namespace mmsm::report
