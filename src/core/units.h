#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "core/types.h"

/// Real units. Amounts are held in metres, seconds and moles per litre.
namespace mmsm {

enum class Dimension : char { length, time, concentration };

struct Unit {
  Dimension dimension;
  double size;
};

/// Such as "nm", "min" or "uM". Nothing if it is not known.
std::optional<Unit> unit_named(std::string_view name);
/// The size of such a unit. Fails, calling it `what`, if it is of another dimension or not known.
double size_of_unit(std::string_view name, Dimension dimension, std::string_view what);

/// A number, which may be followed by a unit.
struct Quantity {
  /// Fails as size_of_unit() does, and if there is no number.
  Quantity(std::string_view text, Dimension dimension, std::string_view what);

  double value = 0;
  bool has_unit = false;
};

/// A quantity above 0 that must have a unit. A unit alone stands for 1 of it.
double real_amount(std::string_view text, Dimension dimension, std::string_view what);

/// The unit in which an amount reads best, with its size.
std::pair<std::string, double> unit_for(double amount, Dimension dimension);
/// Such as "2.5 min".
std::string amount_text(double amount, Dimension dimension);

/// What a file's numbers stand for. NaN where that is not known.
struct FileUnits {
  double metres = missing;
  double seconds = missing;
};

/// What a model's numbers stand for: one subunit per unit volume, and a time of 1.
struct Units {
  double molar = missing;
  double seconds = missing;
};

/// Of one particle in a cube with this side.
double molarity_in_cube(double metres);

}  // namespace mmsm
