#include "models/parameters.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/limits.h"
#include "core/text.h"
#include "track/histories/history.h"

namespace mmsm {
namespace {

Parameter varied_parameter(std::string_view text, const std::vector<const RunInfo*>& runs) {
  Parameter parameter;
  parameter.inverse = text.starts_with("1/");
  parameter.name = parameter_name(text.substr(parameter.inverse ? 2 : 0));
  const std::string& name = parameter.name;
  if (name == "step" || name == "time" || name == "feed" || name == "concentration" ||
      name == "mixture") {
    fail(Fault::bad_argument,
         "a parameter cannot be called {}, which protocols and maps use for their own column",
         name);
  }
  const auto plain = [](char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') || letter == '_';
  };
  // It becomes the name of files, and of a simulator's variable.
  if (name.empty() || !std::ranges::all_of(name, plain)) {
    fail(Fault::bad_argument, "the parameter {} must be named in letters, digits and '_'",
         excerpt(name));
  }
  std::vector<std::string> lacking;
  parameter.low = infinity;
  parameter.high = -infinity;
  for (const RunInfo* run : runs) {
    const auto found = run->parameters.find(name);
    if (found == run->parameters.end()) {
      lacking.push_back(run->name);
      continue;
    }
    located(run->name, [&] { parameter.check(found->second); });
    parameter.low = std::min(parameter.low, found->second);
    parameter.high = std::max(parameter.high, found->second);
  }
  if (!lacking.empty()) {
    fail(
        Fault::bad_input,
        "{} no number for {}{}{}; give it in a manifest's column of that name, or with `parameter`",
        lacking.size() == runs.size() ? "the runs have" : "these runs have", excerpt(name),
        lacking.size() == runs.size() ? "" : ": ",
        lacking.size() == runs.size() ? "" : listed(lacking));
  }
  if (!std::isnormal(parameter.position_slope(parameter.low))) {
    fail(Fault::bad_input, "every run has {}={}, but varying it needs runs at two values or more",
         name, parameter.low);
  }
  return parameter;
}

}  // namespace

double Parameter::position(double at) const {
  const auto scaled = [&](double number) { return inverse ? 1 / number : number; };
  return 2 * (scaled(at) - scaled(low)) / (scaled(high) - scaled(low)) - 1;
}

double Parameter::position_slope(double at) const {
  return 2 / (high - low) * (inverse ? low * high / (at * at) : 1);
}

void Parameter::check(double at) const {
  if (inverse && !(at > 0))
    fail(Fault::bad_argument, "{} is {}, but 1/{} needs a value above 0", name, at, name);
}

std::vector<double> Parameters::terms(const Setting& setting) const {
  std::vector<double> all;
  for (Index p = 0; p < count(); ++p) all.push_back(list[p].position(setting[p]));
  for (Index p = 0; p < count(); ++p) {
    const double inside = std::clamp(all[p], -1.0, 1.0);
    all.push_back(inside * (2 * all[p] - inside) - 0.5);
  }
  for (Index p = 0; p < count(); ++p) {
    for (Index q = 0; q < p; ++q) all.push_back(all[p] * all[q]);
  }
  return all;
}

std::vector<double> Parameters::relative_terms(const Setting& setting) const {
  std::vector<double> all = terms(setting);
  std::ranges::transform(all, terms(this->setting()), all.begin(), std::minus());
  return all;
}

std::vector<double> Parameters::term_slopes(const Setting& setting, Index parameter) const {
  const std::vector<double> positions = terms(setting);
  const double slope = list[parameter].position_slope(setting[parameter]);
  std::vector<double> all(2 * count(), 0.0);
  all[parameter] = slope;
  all[count() + parameter] = 2 * std::clamp(positions[parameter], -1.0, 1.0) * slope;
  for (Index p = 0; p < count(); ++p) {
    for (Index q = 0; q < p; ++q) all.push_back(all[p] * positions[q] + positions[p] * all[q]);
  }
  return all;
}

double Parameters::distance(const Setting& first, const Setting& second) const {
  double most = 0;
  for (Index p = 0; p < count(); ++p)
    most = std::max(most, std::abs(list[p].position(first[p]) - list[p].position(second[p])));
  return most;
}

Setting Parameters::setting() const {
  Setting values;
  for (const Parameter& parameter : list) values.push_back(parameter.value);
  return values;
}

Setting Parameters::setting_of(const RunInfo& run) const {
  Setting values;
  for (const Parameter& parameter : list) values.push_back(run.parameters.at(parameter.name));
  return values;
}

NamedValues Parameters::named(const Setting& setting) const {
  NamedValues values;
  for (Index p = 0; p < count(); ++p) values[list[p].name] = setting[p];
  return values;
}

Index Parameters::find(std::string_view name) const {
  const auto found = std::ranges::find(list, parameter_name(name), &Parameter::name);
  return found == list.end() ? -1 : found - list.begin();
}

Index Parameters::place_of(std::string_view name) const {
  if (const Index place = find(name); place >= 0) return place;
  std::vector<std::string> names;
  for (const Parameter& parameter : list) names.push_back(parameter.name);
  fail(Fault::bad_argument, "the model has no parameter {}; {}", excerpt(name),
       empty() ? "build it with `vary`" : fmt::format("it has {}", listed(names)));
}

void Parameters::set(const NamedValues& values) {
  for (const auto& [name, value] : values) {
    Parameter& parameter = list[place_of(name)];
    parameter.check(value);
    parameter.value = value;
    parameter.given = true;
  }
}

Table Parameters::table() const {
  Table result{{"name", Table::Texts{}},
               {"low", Table::Reals{}},
               {"high", Table::Reals{}},
               {"value", Table::Reals{}},
               {"inverse", Table::Integers{}}};
  for (const Parameter& parameter : list)
    result.add_row({parameter.name, parameter.low, parameter.high, parameter.value,
                    parameter.inverse ? 1 : 0});
  return result;
}

Parameters varied_parameters(std::span<const std::string> names,
                             const std::vector<const RunInfo*>& runs) {
  require_between(std::ssize(names), 0, limits::parameters, "the number of varied parameters");
  Parameters parameters;
  for (const std::string& name : names) {
    Parameter parameter = varied_parameter(name, runs);
    if (parameters.find(parameter.name) >= 0)
      fail(Fault::bad_argument, "{} is varied twice", parameter.name);
    parameters.list.push_back(std::move(parameter));
  }
  double nearest = infinity;
  for (const SettingGroup& group : setting_groups(parameters, runs)) {
    double distance = 0;
    for (Index p = 0; p < parameters.count(); ++p)
      distance += std::pow(parameters.list[p].position(group.setting[p]), 2);
    if (distance >= nearest - 1e-9) continue;
    nearest = distance;
    for (Index p = 0; p < parameters.count(); ++p) parameters.list[p].value = group.setting[p];
  }
  return parameters;
}

std::vector<SettingGroup> setting_groups(const Parameters& parameters,
                                         const std::vector<const RunInfo*>& runs) {
  std::map<Setting, std::vector<double>> members;
  for (std::size_t run = 0; run < runs.size(); ++run)
    members.try_emplace(parameters.setting_of(*runs[run]), runs.size(), 0.0).first->second[run] = 1;
  std::vector<SettingGroup> groups;
  groups.reserve(members.size());
  for (auto& [setting, weights] : members) groups.push_back({setting, std::move(weights)});
  return groups;
}

const SettingGroup& nearest_group(const Parameters& parameters,
                                  std::span<const SettingGroup> groups, const Setting& setting) {
  return *std::ranges::min_element(groups, {}, [&](const SettingGroup& group) {
    return parameters.distance(group.setting, setting);
  });
}

}  // namespace mmsm
