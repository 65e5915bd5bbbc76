#pragma once

#include <span>
#include <vector>

#include "core/named_values.h"
#include "core/table.h"

namespace mmsm {

struct RunInfo;

/// A condition that rates depend on, such as a bond energy.
struct Parameter {
  std::string name;
  /// Whether logarithms of constants are smooth in 1 / value, as for a temperature.
  bool inverse = false;
  /// The range of the runs.
  double low = 0;
  double high = 1;
  /// The value at which the model's constants stand, and whether the user gave it.
  double value = 0;
  bool given = false;

  /// -1 at `low` and 1 at `high`.
  [[nodiscard]] double position(double at) const;
  [[nodiscard]] double position_slope(double at) const;
  /// Refuses a value that has no position.
  void check(double at) const;
};

/// A value for each parameter of a model.
using Setting = std::vector<double>;

/// The logarithm of a constant is linear in the *terms* of a setting: each parameter's position,
/// then its curvature, and then the product of each pair. Past the range of the runs a curvature
/// goes on as a straight line.
struct Parameters {
  std::vector<Parameter> list;

  [[nodiscard]] bool empty() const { return list.empty(); }
  [[nodiscard]] Index count() const { return std::ssize(list); }
  [[nodiscard]] Index term_count() const { return count() * (count() + 3) / 2; }
  [[nodiscard]] std::vector<double> terms(const Setting& setting) const;
  /// Less those of the model's own setting.
  [[nodiscard]] std::vector<double> relative_terms(const Setting& setting) const;
  /// Their derivatives by one parameter.
  [[nodiscard]] std::vector<double> term_slopes(const Setting& setting, Index parameter) const;
  /// In positions, along the parameter that differs most.
  [[nodiscard]] double distance(const Setting& first, const Setting& second) const;

  /// The model's own.
  [[nodiscard]] Setting setting() const;
  [[nodiscard]] Setting setting_of(const RunInfo& run) const;
  [[nodiscard]] NamedValues named(const Setting& setting) const;
  /// -1 if there is none of this name.
  [[nodiscard]] Index find(std::string_view name) const;
  /// Fails with a list of the parameters if there is none of this name.
  [[nodiscard]] Index place_of(std::string_view name) const;
  /// Moves the model's own setting.
  void set(const NamedValues& values);

  /// A row per parameter: `name`, `low`, `high`, `value`, `inverse`.
  [[nodiscard]] Table table() const;
};

/// `names` are parameters of every run, or such as `1/temperature`. The model's own setting is the
/// run's that is nearest to the middle.
Parameters varied_parameters(std::span<const std::string> names,
                             const std::vector<const RunInfo*>& runs);

/// The runs of one setting.
struct SettingGroup {
  Setting setting;
  /// 1 for its runs, and 0 for the others.
  std::vector<double> members;
};

/// By rising setting. Without parameters, there is one.
std::vector<SettingGroup> setting_groups(const Parameters& parameters,
                                         const std::vector<const RunInfo*>& runs);

const SettingGroup& nearest_group(const Parameters& parameters,
                                  std::span<const SettingGroup> groups, const Setting& setting);

}  // namespace mmsm
