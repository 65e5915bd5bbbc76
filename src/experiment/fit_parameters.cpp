#include "experiment/fit_parameters.h"

#include <algorithm>
#include <cmath>

#include "core/text.h"
#include "experiment/bond_energy.h"
#include "models/reactions/given/reaction_text.h"

namespace mmsm {
namespace {

using P = FitParameter;

/// The priors of all but the directions are there only to keep a number finite.
constexpr double time_width = 20;
constexpr double constant_width = 10;
constexpr double energy_width = 3;
/// Of a linear parameter, over its reach.
constexpr double linear_width = 1000;
constexpr Index most_constants = 60;

struct Extent {
  explicit Extent(const Measurements& data) {
    for (const MeasuredCurve& curve : data.curves) {
      for (const Reading& reading : curve.readings) {
        if (reading.time < infinity) time = std::max(time, reading.time);
        signal = std::max(signal, std::abs(reading.value));
      }
    }
    for (const Sample& sample : data.samples)
      log_concentration += std::log(sample.total()) / static_cast<double>(data.samples.size());
  }

  double time = 0;
  double signal = 0;
  double log_concentration = 0;
};

std::vector<FitParameter> common_parameters(const MassActionModel& model,
                                            const Measurements& data) {
  const ModelBasis& basis = model.basis();
  const Extent extent(data);
  if (!(extent.signal > 0)) fail(Fault::bad_input, "every signal is 0");
  const double c0 = std::isnan(basis.options.concentration) ? 1 : basis.options.concentration;
  const double step =
      data.real_times && basis.step_seconds() > 0 ? basis.step_seconds() : basis.lag_time;
  const double log_total = !data.real_concentrations ? 0
                           : basis.total_molar() > 0 ? std::log(basis.total_molar())
                                                     : extent.log_concentration;
  const std::string time = data.real_times ? "s" : "";
  const Shift bonds = stronger_bonds(model);
  const bool breaks = std::ranges::min(bonds) < 0;
  const double linear = linear_width * extent.signal;
  return {{P::time_unit, "time_unit", time, std::log(step), time_width, extent.time > 0, false,
           1 / basis.lag_time},
          {P::bond_energy, "bond_energy", "kT", 0, energy_width, breaks, false, missing,
           breaks ? bonds : Shift()},
          {P::scale, "scale", "", 1, linear, true},
          {P::concentration_power, "concentration_power", "",
           std::isnan(data.signal_molar) ? 0.0 : 1.0, 3},
          {P::baseline, "baseline", data.signal_unit, 0, linear},
          {P::dead_time, "dead_time", time, 0, extent.time > 0 ? extent.time : 1},
          {P::concentration_unit, "concentration_unit", data.real_concentrations ? "M" : "",
           log_total, constant_width, false, false, 1 / c0}};
}

/// The sides in any order, and for a rule what it does to the size.
auto essence_of(std::string_view text) {
  WrittenReaction written(text, "");
  for (std::vector<std::string>& side : written.sides) std::ranges::sort(side);
  const SizeRule rule = written.rule.value_or(SizeRule());
  return std::tuple(written.sides, written.rule.has_value(), rule.kind, rule.after - rule.before);
}

FitParameter constant_parameter(const MassActionModel& model, Index row) {
  const std::span<const Reaction> singles = model.single_reactions();
  const SizeRule* const rule =
      row < std::ssize(singles) ? nullptr : &model.rules()[row - singles.size()];
  const Index order = rule != nullptr ? rule->order() : std::ssize(singles[row].reactants);
  const double c0 = model.options().concentration;
  FitParameter parameter{
      FitParameter::constant,
      rule != nullptr ? rule->text(model.states()) : singles[row].text(model.states()), "", 0,
      constant_width};
  parameter.factor = (rule != nullptr ? rule->rate : singles[row].constant()) /
                     std::pow(std::isnan(c0) ? 1 : c0, order - 1);
  parameter.shift = no_shift(model);
  parameter.shift[row * shift_width(model)] = 1;
  return parameter;
}

class Chooser {
 public:
  Chooser(const MassActionModel& model, const Measurements& data)
      : model_(model), data_(data), all_(common_parameters(model, data)) {}

  void choose(std::string_view item, bool free) {
    const std::size_t equals = std::min(item.find('='), item.size());
    const std::string_view name = trimmed(item.substr(0, equals));
    for (const Index place : places_of(name)) {
      FitParameter& parameter = all_[place];
      // The name of one constant may follow that of all.
      if (parameter.named && parameter.kind != FitParameter::constant)
        fail(Fault::bad_argument, "{} is freed or fixed twice", parameter.name);
      parameter.named = true;
      parameter.free = free;
      if (equals < item.size()) set(parameter, trimmed(item.substr(equals + 1)));
    }
  }

  std::vector<FitParameter> finish() {
    const ModelBasis& basis = model_.basis();
    if (all_[P::bond_energy].shift.empty() &&
        (all_[P::bond_energy].free || all_[P::bond_energy].start != 0))
      fail(Fault::bad_argument,
           "no reaction of the model breaks a bond, so bond_energy does nothing");
    if (all_[P::baseline].free && std::ranges::count(all_, P::curve_baseline, &P::kind) > 0)
      fail(Fault::bad_argument, "free baseline or baselines, not both");
    if (data_.real_times && std::isnan(basis.step_seconds()) && !all_[P::time_unit].free &&
        !stated_[0] && Extent(data_).time > 0) {
      fail(Fault::bad_argument,
           "the data's times have a unit, but the model's have none; leave time_unit free, or fix "
           "it at a value, such as time_unit=2ns");
    }
    if (data_.real_concentrations && std::isnan(basis.total_molar()) &&
        !all_[P::concentration_unit].free && !stated_[1]) {
      fail(Fault::bad_argument,
           "the data's concentrations have a unit, but the model's have none; build it with "
           "`length_unit` or `concentration_unit`, or have the fit free concentration_unit");
    }
    return std::move(all_);
  }

 private:
  std::vector<Index> places_of(std::string_view name) {
    if (name.find("->") != std::string_view::npos || name == "constants")
      return constant_places(name);
    std::vector<Index> places;
    for (std::size_t curve = 0; name == "baselines" && curve < data_.curves.size(); ++curve) {
      if (curve == 0 &&
          std::ranges::count(all_, FitParameter::curve_baseline, &FitParameter::kind) > 0)
        fail(Fault::bad_argument, "baselines is freed or fixed twice");
      places.push_back(std::ssize(all_));
      const FitParameter common = all_[FitParameter::baseline];
      all_.push_back({FitParameter::curve_baseline, fmt::format("baseline_{}", curve + 1),
                      common.unit, 0, common.width});
    }
    if (!places.empty()) return places;
    std::vector<std::string> names;
    for (Index place = 0; place <= FitParameter::concentration_unit; ++place) {
      if (all_[place].name == parameter_name(name)) places.push_back(place);
      names.push_back(all_[place].name);
    }
    if (places.empty()) {
      fail(Fault::bad_argument,
           "a fit has no parameter {}; it has {}, baselines, constants, and each reaction, such as "
           "'{}'",
           excerpt(name), listed(names), constant_parameter(model_, 0).name);
    }
    if (places.front() == FitParameter::concentration_unit && !data_.real_concentrations)
      fail(Fault::bad_argument, "concentration_unit needs data whose concentrations have a unit");
    return places;
  }

  std::vector<Index> constant_places(std::string_view name) {
    const bool every = name == "constants";
    const auto wanted =
        every ? std::nullopt
              : std::optional(located(excerpt(name), [&] { return essence_of(name); }));
    const Index singles = std::ssize(model_.single_reactions());
    std::vector<Index> places;
    for (Index row = 0; row < singles + std::ssize(model_.rules()); ++row) {
      const std::string text = row < singles ? model_.reactions()[row].text(model_.states())
                                             : model_.rules()[row - singles].text(model_.states());
      if (wanted && essence_of(text) != *wanted) continue;
      const auto [entry, added] = by_row_.emplace(row, all_.size());
      places.push_back(entry->second);
      if (!added) continue;
      if (std::ssize(by_row_) > most_constants)
        fail(Fault::limit, "a fit takes at most {} constants; name those that it is to free",
             most_constants);
      FitParameter& parameter = all_.emplace_back(constant_parameter(model_, row));
      if (row >= singles && !model_.rules()[row - singles].sizes_text().empty())
        parameter.name += fmt::format(" ({})", model_.rules()[row - singles].sizes_text());
    }
    if (places.empty())
      fail(Fault::bad_argument, "the model has no reaction {}; `mmsm reactions` lists them",
           excerpt(name));
    return places;
  }

  void set(FitParameter& parameter, std::string_view text) {
    const bool timed =
        parameter.kind == FitParameter::time_unit || parameter.kind == FitParameter::dead_time;
    double value = parse_real(text).value_or(missing);
    if (timed || parameter.kind == FitParameter::concentration_unit) {
      const Quantity quantity(text, timed ? Dimension::time : Dimension::concentration,
                              parameter.name);
      if (quantity.has_unit == parameter.unit.empty() && quantity.value != 0) {
        fail(Fault::bad_argument, "{} is {}, but like the data's numbers it must have {} unit",
             parameter.name, excerpt(text), quantity.has_unit ? "no" : "a");
      }
      value = quantity.value;
      if (parameter.kind != FitParameter::dead_time) stated_[timed ? 0 : 1] = true;
    }
    if (std::isnan(value))
      fail(Fault::bad_argument, "{} needs a number, not {}", parameter.name, excerpt(text));
    if (!std::isnan(parameter.factor)) require_positive(value, parameter.name);
    parameter.start = std::isnan(parameter.factor) ? value : std::log(value / parameter.factor);
  }

  const MassActionModel& model_;
  const Measurements& data_;
  std::vector<FitParameter> all_;
  /// The places of the constants among the parameters.
  std::map<Index, Index> by_row_;
  /// Whether the user gave the unit of time, and that of concentration.
  std::array<bool, 2> stated_{};
};

}  // namespace

double FitParameter::reach() const {
  if (kind == scale || kind == baseline || kind == curve_baseline) return width / linear_width;
  if (kind == dead_time) return width / 20;
  double largest = shift.empty() ? 1 : 0;
  for (const double change : shift) largest = std::max(largest, std::abs(change));
  return std::min(width, 1 / largest);
}

std::pair<std::string, double> signal_concentration_unit(const Measurements& data) {
  if (!data.real_concentrations) return {"", 1};
  if (!std::isnan(data.signal_molar)) return {data.signal_unit, data.signal_molar};
  return unit_for(std::exp(Extent(data).log_concentration), Dimension::concentration);
}

std::vector<FitParameter> fit_parameters(const MassActionModel& model, const Measurements& data,
                                         const FitOptions& options) {
  if (!std::isnan(data.signal_molar) && !data.real_concentrations)
    fail(Fault::bad_input, "the signal is in {}, but the concentrations have no unit",
         data.signal_unit);
  Chooser chooser(model, data);
  for (const std::string& item : options.freed) chooser.choose(item, true);
  for (const std::string& item : options.fixed) chooser.choose(item, false);
  return chooser.finish();
}

}  // namespace mmsm
