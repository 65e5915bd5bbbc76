#pragma once

#include "io/measurements/measurements.h"
#include "models/reactions/calibrated/log_constants.h"

namespace mmsm {

/// A number that a fit can change. The search sees it as a *coordinate*, which for an amount that
/// must stay positive is its logarithm.
struct FitParameter {
  /// Every fit has the first seven, at these places.
  enum Kind : Index {
    time_unit,
    bond_energy,
    scale,
    concentration_power,
    baseline,
    dead_time,
    concentration_unit,
    curve_baseline,
    constant,
    /// One standard error of the runs' posterior, along a direction that the data bear on.
    direction
  };

  Kind kind;
  std::string name;
  std::string unit;
  /// The mean of the coordinate's prior, and its standard deviation.
  double start;
  double width;
  bool free = false;
  /// Whether the user has fixed or freed it.
  bool named = false;
  /// Of a logarithmic one: its value at the coordinate 0. Else NaN.
  double factor = missing;
  /// What a unit of the coordinate does to the constants.
  Shift shift = {};

  [[nodiscard]] double value_at(double coordinate) const {
    return std::isnan(factor) ? coordinate : factor * std::exp(coordinate);
  }
  /// Whether the rate equations must be solved again when it changes.
  [[nodiscard]] bool kinetic() const { return kind == concentration_unit || !shift.empty(); }
  /// A change of the coordinate that moves the curves about as much as a factor e in a constant.
  [[nodiscard]] double reach() const;
};

struct FitOptions {
  std::string signal;
  /// Each is NAME or NAME=VALUE.
  std::vector<std::string> freed = {};
  std::vector<std::string> fixed = {};
  Index seed = 0;
};

/// The concentration that a signal is multiplied by is in this unit: its name, and its size in the
/// data's numbers.
std::pair<std::string, double> signal_concentration_unit(const Measurements& data);

/// All but the directions. Fails if the data need a unit that neither the model nor the fit gives.
std::vector<FitParameter> fit_parameters(const MassActionModel& model, const Measurements& data,
                                         const FitOptions& options);

}  // namespace mmsm
