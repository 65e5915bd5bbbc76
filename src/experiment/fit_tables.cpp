#include "experiment/fit_tables.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"

namespace mmsm {
namespace {

using P = FitParameter;

constexpr double least_chance = 1e-3;
/// Past either of these, the mechanism fails and is not just close.
constexpr double most_misfit = 0.03;
constexpr double most_tension = 3;

/// Whether the interval is so wide that the data say next to nothing.
bool is_undetermined(const P& parameter, double low, double high) {
  if (parameter.kind == P::scale) return !(low / high > 0.03 && low / high < 30);
  if (!std::isnan(parameter.factor)) return high - low > std::log(30);
  return high - low > (parameter.kind == P::bond_energy ? 2.5
                       : parameter.kind == P::dead_time ? parameter.width / 2
                                                        : parameter.reach());
}

std::string unit_of_scale(const Experiment& experiment, double power) {
  const std::string per = signal_concentration_unit(experiment.data).first;
  const std::string& unit = experiment.data.signal_unit;
  if (power == 0 || per.empty()) return unit;
  if (power != 1) return fmt::format("{}/{}^{:.3g}", unit, per, power);
  return unit == per ? "" : fmt::format("{}/{}", unit, per);
}

/// With a row for each of these samples.
Table condition_columns(const Measurements& data, std::span<const Index> samples) {
  Table table;
  const auto add = [&](std::string name, const auto& value_of) {
    Table::Reals values;
    for (const Index sample : samples) values.push_back(value_of(data.samples[sample]));
    table.add_column(std::move(name), std::move(values));
  };
  Table::Integers numbers;
  for (const Index sample : samples) numbers.push_back(sample + 1);
  table.add_column("sample", std::move(numbers));
  add(data.real_concentrations ? "molar" : "concentration",
      [](const Sample& one) { return one.total(); });
  for (const auto& type : data.samples.front().mix) {
    add(fmt::format("{}_{}", type.first, data.real_concentrations ? "molar" : "total"),
        [&](const Sample& one) { return one.mix.at(type.first); });
  }
  for (const auto& parameter : data.samples.front().setting)
    add(parameter.first, [&](const Sample& one) { return one.setting.at(parameter.first); });
  return table;
}

}  // namespace

FitVerdict::FitVerdict(const Residuals& test, double squares, Index directions)
    : tension(std::sqrt(squares / static_cast<double>(std::max<Index>(1, directions)))) {
  const std::string miss = fmt::format("{:.2g}% of a curve's range", 100 * test.misfit);
  if (std::isnan(test.chance)) {
    name = "untested";
    sentence =
        "the readings are too few to tell whether the mechanism fits; add more, or their errors";
  } else if (test.chance > least_chance) {
    name = "fits";
    sentence = "the mechanism fits the data within their noise";
  } else if (test.misfit > most_misfit || tension > most_tension) {
    name = "fails";
    sentence = fmt::format("the mechanism does not fit the data: {}. Do not use the fitted numbers",
                           tension > most_tension
                               ? fmt::format("its constants must move {:.2g} standard errors from "
                                             "those of the runs, and it still misses by {}",
                                             tension, miss)
                               : fmt::format("at its best it misses by {}", miss));
  } else {
    name = "close";
    sentence = fmt::format(
        "the mechanism does not fit the data within their noise, but comes close: it misses by "
        "{}{}. The intervals allow for that miss",
        miss,
        tension > 1.5
            ? fmt::format(", with its constants {:.2g} standard errors from those of the runs",
                          tension)
            : "");
  }
}

Table parameter_table(const Experiment& experiment, const Coordinates& at,
                      const FitIntervals& intervals) {
  Table table{{"parameter", Table::Texts{}}, {"value", Table::Reals{}}, {"low", Table::Reals{}},
              {"high", Table::Reals{}},      {"unit", Table::Texts{}},  {"status", Table::Texts{}}};
  for (std::size_t k = 0; k < at.size(); ++k) {
    const P& parameter = experiment.parameters[k];
    if (parameter.kind == P::direction ||
        (!parameter.free && !parameter.named && parameter.kind != P::concentration_power))
      continue;
    const auto [low, high] = intervals.ends[k];
    table.add_row({parameter.name, parameter.value_at(at[k]), parameter.value_at(low),
                   parameter.value_at(high),
                   parameter.kind == P::scale
                       ? unit_of_scale(experiment, at[P::concentration_power])
                       : parameter.unit,
                   std::string(!parameter.free ? (parameter.named ? "fixed" : "chosen")
                               : is_undetermined(parameter, low, high) ? "undetermined"
                                                                       : "fitted")});
  }
  return table;
}

void warn_of_undetermined(const Context& context, const Table& parameters) {
  std::vector<std::string> names;
  for (Index row = 0; row < parameters.rows(); ++row) {
    if (std::get<Table::Texts>(parameters.column("status"))[row] == "undetermined")
      names.push_back(std::get<Table::Texts>(parameters.column("parameter"))[row]);
  }
  if (names.empty()) return;
  context.warn("the data cannot fix {}: {}", listed(names),
               names.size() > 1
                   ? "they have little effect, or one makes up for another; fix some of them"
                   : "it has little effect over much of its interval");
}

Table sample_table(const Experiment& experiment, std::span<const double> predicted,
                   std::span<const double> noise) {
  const Index count = std::ssize(experiment.samples);
  Table::Integers readings(count);
  Table::Reals noises(count);
  Table::Reals misses(count);
  for (std::size_t k = 0; k < predicted.size(); ++k) {
    const Experiment::Point& point = experiment.points[k];
    ++readings[point.sample];
    noises[point.sample] += noise[k] * noise[k];
    misses[point.sample] += std::pow(point.value - predicted[k], 2);
  }
  for (Index sample = 0; sample < count; ++sample) {
    for (double* total : {&noises[sample], &misses[sample]})
      *total = std::sqrt(*total / static_cast<double>(readings[sample]));
  }
  Table table = condition_columns(experiment.data, counting_column(count));
  table.add_columns({{"readings", readings}, {"noise", noises}, {"residual", misses}});
  return table;
}

Table point_table(const Experiment& experiment, std::span<const double> predicted) {
  std::vector<Index> samples;
  Table curves{{"curve", Table::Integers{}},
               {experiment.data.real_times ? "seconds" : "time", Table::Reals{}},
               {"signal", Table::Reals{}},
               {"fitted", Table::Reals{}},
               {"residual", Table::Reals{}}};
  for (const Experiment::Point& point : experiment.points) {
    const double fitted = predicted[samples.size()];
    samples.push_back(point.sample);
    curves.add_row({point.curve + 1, point.time, point.value, fitted, point.value - fitted});
  }
  Table table = condition_columns(experiment.data, samples);
  table.add_columns(curves);
  return table;
}

}  // namespace mmsm
