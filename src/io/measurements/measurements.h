#pragma once

#include "core/context.h"
#include "core/named_values.h"
#include "core/table.h"

/// What an instrument recorded, as docs/experiments.md describes its table.
namespace mmsm {

/// The columns that can tell samples apart, beside the concentration.
struct ConditionNames {
  std::vector<std::string> parameters;
  std::vector<std::string> types;
  /// A column of this name is the signal, as is one called "signal".
  std::string signal;
};

/// What was mixed.
struct Sample {
  /// Of all subunits, or NaN if each type has its own in `mix`.
  double concentration = missing;
  NamedValues mix = {};
  NamedValues setting = {};

  [[nodiscard]] double total() const;
  bool operator==(const Sample& other) const;
};

struct Reading {
  /// Infinite for "in the end".
  double time;
  double value;
  /// Its standard error. NaN if the table has none.
  double error = missing;
};

/// One replicate of a sample, by rising time.
struct MeasuredCurve {
  Index sample;
  std::vector<Reading> readings;
};

struct Measurements {
  std::vector<Sample> samples;
  std::vector<MeasuredCurve> curves;
  /// Whether times are in seconds, and concentrations in moles per litre.
  bool real_times = false;
  bool real_concentrations = false;
  /// The name of the signal's unit, and if that is a concentration, its size.
  std::string signal_unit;
  double signal_molar = missing;
};

Measurements read_measurements(const Context& context, const std::string& path,
                               const ConditionNames& names);
Measurements measurements_in(const Context& context, const Table& table,
                             const ConditionNames& names);

}  // namespace mmsm
