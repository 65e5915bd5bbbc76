#pragma once

#include <optional>

#include "core/units.h"
#include "io/measurements/headings.h"

namespace mmsm {

/// Reads the numbers in a table's cells, which may have units and a decimal comma.
class CellReader {
 public:
  /// A cell such as 1,125 is a decimal if another, such as 0,5, can be nothing else. So every cell
  /// is to be shown to learn() first.
  explicit CellReader(char separator) : separator_(separator) {}
  void learn(std::string_view cell);

  [[nodiscard]] static bool is_gap(std::string_view cell);
  /// What an instrument writes when the signal is past its range.
  [[nodiscard]] static bool is_overflow(std::string_view cell);

  /// The number, and the text after it.
  [[nodiscard]] std::pair<double, std::string_view> number(std::string_view cell,
                                                           std::string_view what) const;
  /// In real units if the cell has one, or else its column does. Fails if only some of the times,
  /// or of the concentrations, have units.
  double amount(std::string_view cell, std::string_view unit, Dimension dimension);
  [[nodiscard]] bool real(Dimension dimension) const {
    return has_units_[place(dimension)].value_or(false);
  }

 private:
  static std::size_t place(Dimension dimension) { return dimension == Dimension::time ? 0 : 1; }

  char separator_;
  bool decimal_comma_ = false;
  bool decimal_point_ = false;
  std::array<std::optional<bool>, 2> has_units_;
};

}  // namespace mmsm
