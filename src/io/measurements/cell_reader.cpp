#include "io/measurements/cell_reader.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/text.h"
#include "io/tables/csv_reader.h"

namespace mmsm {
namespace {

bool is_word(std::string_view cell, std::initializer_list<std::string_view> words) {
  return std::ranges::count(words, lower_case(cell)) > 0;
}

/// Without its sign.
std::string_view leading_digits(std::string_view cell) {
  if (cell.starts_with('-') || cell.starts_with('+')) cell.remove_prefix(1);
  const std::size_t end = cell.find_first_not_of("0123456789.,");
  const bool exponent = end != std::string_view::npos && (cell[end] == 'e' || cell[end] == 'E');
  return cell.substr(0, exponent ? end + 1 : end);
}

/// Of hours:minutes:seconds.
double clock_seconds(std::string_view cell) {
  const std::vector<std::string_view> parts = split(cell, ':');
  double seconds = 0;
  for (const std::string_view part : parts)
    seconds = 60 * seconds + parse_real(part).value_or(missing);
  if (parts.size() == 2 && !std::isnan(seconds)) {
    fail(Fault::bad_input,
         "the time {} may be hours and minutes, or minutes and seconds; write it as h:mm:ss",
         excerpt(cell));
  }
  if (parts.size() != 3 || !std::isfinite(seconds))
    fail(Fault::bad_input, "the time {} is neither a number nor h:mm:ss", excerpt(cell));
  return seconds;
}

}  // namespace

void CellReader::learn(std::string_view cell) {
  const std::string_view number = leading_digits(cell);
  const auto proves = [&](char mark) {
    return std::ranges::count(number, ',') + std::ranges::count(number, '.') == 1 &&
           number.size() > 1 && number.find(mark) != std::string_view::npos &&
           !may_be_grouped(number, mark);
  };
  decimal_comma_ = decimal_comma_ || proves(',');
  decimal_point_ = decimal_point_ || proves('.');
}

bool CellReader::is_gap(std::string_view cell) {
  return is_word(cell, {"", "-", "--", "na", "n/a", "#n/a", "nan", "null", "none", "missing"});
}

bool CellReader::is_overflow(std::string_view cell) {
  return is_word(cell, {"over", "overflow", "ovrflw", "#sat"});
}

std::pair<double, std::string_view> CellReader::number(std::string_view cell,
                                                       std::string_view what) const {
  constexpr std::string_view minus_sign = "\u2212";
  const bool negative = cell.starts_with(minus_sign);
  const std::string_view rest = cell.substr(negative                ? minus_sign.size()
                                            : cell.starts_with('+') ? 1
                                                                    : 0);
  const std::string_view marked = leading_digits(rest);
  // Semicolons come from locales that group with points.
  if ((may_be_grouped(marked, ',') && (!decimal_comma_ || decimal_point_)) ||
      (separator_ == ';' && may_be_grouped(marked, '.') && (!decimal_point_ || decimal_comma_))) {
    fail(Fault::bad_input,
         "{} is {}, which may hold a decimal mark or a thousands separator; write it without the "
         "separator, or with another number of decimals",
         what, excerpt(cell));
  }
  std::string text(rest);
  std::ranges::replace(text, ',', '.');
  double value = 0;
  const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), value);
  const std::string_view unit = trimmed(rest.substr(end - text.data()));
  if (problem != std::errc() || !(std::abs(value) < 1e100) ||
      unit.find_first_of("0123456789") != std::string_view::npos) {
    fail(Fault::bad_input, "{} is {}, but it must be a number", what,
         cell.empty() ? "empty" : excerpt(cell));
  }
  return {negative ? -value : value, unit};
}

double CellReader::amount(std::string_view cell, std::string_view unit, Dimension dimension) {
  const bool timed = dimension == Dimension::time;
  const std::string_view what = timed ? "the time" : "the concentration";
  if (timed && is_word(cell, {"end", "inf", "infinity"})) return infinity;
  const auto [value, own_unit] = timed && cell.find(':') != std::string_view::npos
                                     ? std::pair(clock_seconds(cell), std::string_view("s"))
                                     : number(cell, what);
  if (value < 0) fail(Fault::bad_input, "{} is {}, which is negative", what, excerpt(cell));
  if (!own_unit.empty()) unit = own_unit;
  const double size = unit.empty() ? 1 : size_of_unit(unit, dimension, what);
  std::optional<bool>& has_units = has_units_[place(dimension)];
  if (value > 0 && has_units.value_or(!unit.empty()) == unit.empty()) {
    fail(Fault::bad_input, "{} {} has {} unit, unlike those before it; give all of them one", what,
         excerpt(cell), unit.empty() ? "no" : "a");
  }
  if (value > 0) has_units = !unit.empty();
  return value * size;
}

}  // namespace mmsm
