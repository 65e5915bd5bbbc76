#include "models/model_units.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/limits.h"
#include "core/text.h"
#include "track/histories/pooling.h"

namespace mmsm {
namespace {

constexpr double most_rounding = 0.005;

/// A column in the model's units, the name of its copy in real ones, and the ratio of the two.
struct Conversion {
  std::string from;
  std::string to;
  double factor;
};

std::vector<Conversion> conversions_for(const ModelBasis& basis) {
  const auto [molar, seconds] = basis.options.units;
  const double per_second = 1 / basis.step_seconds();
  std::vector<Conversion> all{{"time", "seconds", seconds},
                              {"time_to_99_percent", "seconds_to_99_percent", seconds},
                              {"lifetime", "lifetime_seconds", seconds},
                              {"concentration", "molar", basis.total_molar()},
                              {"critical_concentration", "critical_molar", basis.total_molar()},
                              {"free_concentration", "free_molar", molar}};
  for (const std::string name : {"mean", "first", "escape", "brute_force", "model", "lag", "half"})
    all.push_back({name + "_time", name + "_seconds", seconds});
  for (const std::string name : {"rate", "arrival_rate"})
    all.push_back({name, name + "_per_second", per_second});
  for (const std::string name : {"total", "free"})
    all.push_back({name, name + "_molar", basis.total_molar()});
  for (const std::string& type : basis.states->type_names())
    all.push_back({type + "_total", type + "_molar", basis.total_molar()});
  return all;
}

/// Changing the standard state moves the free energy of a cluster by each subunit that it binds.
void add_molar_free_energies(Table& table, double molar) {
  if (std::isnan(molar) || !table.has_column("helmholtz") || !table.has_column("log_constant"))
    return;
  Table::Reals energies = table.reals("log_constant");
  for (Index row = 0; row < table.rows(); ++row) {
    energies[row] = static_cast<double>(table.integers("size")[row] - 1) * std::log(molar) -
                    energies[row] + 0.0;
  }
  table.add_column("helmholtz_molar", std::move(energies));
}

}  // namespace

void settle_units(BuildOptions& options, const Counts* counts) {
  const StatedUnits stated = std::exchange(options.stated, {});
  Units& units = options.units;
  const std::vector<const RunInfo*> runs =
      counts != nullptr ? counts->infos() : std::vector<const RunInfo*>();
  const bool flat = std::ranges::any_of(runs, &RunInfo::flat);
  const bool has_volumes = counts == nullptr || counts->has_volumes();
  if (!std::isnan(stated.metres)) {
    if (!std::isnan(stated.molar))
      fail(Fault::bad_argument, "give `length_unit` or `concentration_unit`, not both");
    if (flat) {
      fail(Fault::bad_argument,
           "the runs have two dimensions, so `length_unit` gives no molarity; say what one subunit "
           "per unit area stands for with `concentration_unit`");
    }
    if (!has_volumes && std::isnan(options.concentration))
      fail(Fault::bad_argument, "the runs have no volume for `length_unit`; give `volume`");
    units.molar = molarity_in_cube(stated.metres);
  }
  if (!std::isnan(stated.molar)) units.molar = stated.molar;
  if (!std::isnan(stated.seconds)) units.seconds = stated.seconds;
  if (counts != nullptr) {
    const FileUnits file_units = common_units(runs);
    if (std::isnan(units.molar) && !flat) units.molar = molarity_in_cube(file_units.metres);
    if (std::isnan(units.seconds)) units.seconds = file_units.seconds;
  }
  if (!std::isnan(stated.total_molar)) {
    // Without volumes there is no other scale that the unit would have to match.
    if (std::isnan(units.molar) && !has_volumes) units.molar = stated.total_molar;
    if (std::isnan(units.molar)) {
      fail(Fault::bad_argument,
           "the total concentration has a unit, but the model's own numbers have none; give "
           "`length_unit` or `concentration_unit`");
    }
    options.concentration = stated.total_molar / units.molar;
  }
  if (!has_volumes && !std::isnan(units.molar) && std::isnan(options.concentration))
    options.concentration = 1;
}

double require_seconds(const ModelBasis& basis, std::string_view what) {
  if (!std::isnan(basis.step_seconds())) return basis.step_seconds();
  fail(Fault::bad_argument,
       "{} has a unit, but the model does not know what its times stand for; build it with "
       "`time_unit`",
       what);
}

double require_molar(const ModelBasis& basis, std::string_view what) {
  if (!std::isnan(basis.total_molar())) return basis.total_molar();
  fail(Fault::bad_argument,
       "{} has a unit, but the model does not know what its concentrations stand for; build it "
       "with `length_unit` or `concentration_unit`",
       what);
}

Index steps_in(const Context& context, const ModelBasis& basis, double seconds,
               std::string_view what) {
  const double step = require_seconds(basis, what);
  const double steps = std::round(seconds / step);
  if (!(seconds >= 0 && steps <= static_cast<double>(limits::steps))) {
    fail(Fault::bad_argument, "{} is {:g} s, but it must be from 0 to 9e15 steps of {}", what,
         seconds, amount_text(step, Dimension::time));
  }
  if (std::abs(steps * step - seconds) > most_rounding * seconds) {
    context.warn("a step of the model lasts {}, so {} is taken as {}",
                 amount_text(step, Dimension::time), amount_text(seconds, Dimension::time),
                 amount_text(steps * step, Dimension::time));
  }
  return static_cast<Index>(steps);
}

Index steps_from(const Context& context, const ModelBasis& basis, std::string_view text,
                 std::string_view what) {
  const Quantity quantity(text, Dimension::time, what);
  if (quantity.has_unit) return steps_in(context, basis, quantity.value, what);
  const Index steps = parse_whole(trimmed(text)).value_or(-1);
  if (steps < 0) fail(Fault::bad_argument, "{} needs whole steps, not {}", what, excerpt(text));
  return steps;
}

double ratio_from(const ModelBasis& basis, std::string_view text, std::string_view what) {
  const Quantity quantity(text, Dimension::concentration, what);
  if (!quantity.has_unit) return quantity.value;
  const double ratio = quantity.value / require_molar(basis, what);
  // The model's own concentration must not pass for a higher one.
  return std::abs(ratio - 1) < 1e-12 ? 1 : ratio;
}

double concentration_from(const ModelBasis& basis, std::string_view text, std::string_view what) {
  const Quantity quantity(text, Dimension::concentration, what);
  if (!quantity.has_unit) return quantity.value;
  require_molar(basis, what);
  return quantity.value / basis.options.units.molar;
}

Table with_real_units(Table table, const ModelBasis& basis) {
  for (const auto& [from, to, factor] : conversions_for(basis)) {
    for (const char* ending : {"", "_sd", "_low", "_high", "_mean"}) {
      if (std::isnan(factor) || !table.has_column(from + ending) || table.has_column(to + ending) ||
          !std::holds_alternative<Table::Reals>(table.column(from + ending)))
        continue;
      Table::Reals values = table.reals(from + ending);
      for (double& value : values) value *= factor;
      table.add_column(to + ending, std::move(values));
    }
  }
  if (!std::isnan(basis.step_seconds()) && table.has_column("step") &&
      !table.has_column("seconds")) {
    Table::Reals seconds;
    for (const Index step : table.integers("step"))
      seconds.push_back(static_cast<double>(step) * basis.step_seconds());
    table.add_column("seconds", std::move(seconds));
  }
  add_molar_free_energies(table, basis.options.units.molar);
  return table;
}

std::string time_text(const ModelBasis& basis, double time) {
  const double seconds = basis.options.units.seconds;
  return std::isnan(seconds) ? fmt::format("time {:g}", time)
                             : amount_text(time * seconds, Dimension::time);
}

}  // namespace mmsm
