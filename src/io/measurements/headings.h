#pragma once

#include <span>

#include "io/measurements/measurements.h"

namespace mmsm {

/// What a cell of the header says of its column.
struct Heading {
  enum Role : char {
    unknown,
    ignored,
    time,
    concentration,
    type,
    parameter,
    replicate,
    signal,
    error,
    /// A signal at the time or the concentration that is the heading's `amount`.
    signal_at
  };

  Heading(std::string_view cell, const ConditionNames& names);

  std::string text;
  Role role = unknown;
  /// Of a type or a parameter.
  std::string name;
  std::string unit;
  /// Such as "5 uM".
  std::string amount;
};

std::vector<Heading> headings_of(std::span<const std::string> cells, const ConditionNames& names);

Index count_of(std::span<const Heading> headings, Heading::Role role);

/// Whether they say both when and at which concentration each signal was read.
bool is_header(std::span<const Heading> headings);

/// Without the brackets around it.
std::string_view unbracketed(std::string_view text);

}  // namespace mmsm
