#include "core/units.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "core/error.h"
#include "core/text.h"

namespace mmsm {
namespace {

using Sized = std::pair<std::string_view, double>;

/// Micro is written u, or as the micro sign, or as the Greek mu.
constexpr std::array<Sized, 9> prefixes{{{"f", 1e-15},
                                         {"p", 1e-12},
                                         {"n", 1e-9},
                                         {"\u00b5", 1e-6},
                                         {"m", 1e-3},
                                         {"", 1},
                                         {"u", 1e-6},
                                         {"\u03bc", 1e-6},
                                         {"c", 1e-2}}};
constexpr std::size_t shown_prefixes = 6;

constexpr std::array<std::pair<std::string_view, Dimension>, 5> symbols{
    {{"m", Dimension::length},
     {"s", Dimension::time},
     {"M", Dimension::concentration},
     {"mol/L", Dimension::concentration},
     {"mol/l", Dimension::concentration}}};

constexpr std::array<Sized, 10> time_words{{{"min", 60},
                                            {"h", 3600},
                                            {"d", 86400},
                                            {"s", 1},
                                            {"sec", 1},
                                            {"second", 1},
                                            {"minute", 60},
                                            {"hr", 3600},
                                            {"hour", 3600},
                                            {"day", 86400}}};
constexpr std::size_t shown_time_words = 3;

constexpr std::array<std::string_view, 3> dimension_names{"length", "time", "concentration"};
constexpr std::array<std::string_view, 3> examples{"nm or um", "ns, s, min or h", "nM, uM or mM"};

}  // namespace

std::optional<Unit> unit_named(std::string_view name) {
  for (const auto& [symbol, dimension] : symbols) {
    for (const auto& [prefix, size] : prefixes) {
      if (name.starts_with(prefix) && name.substr(prefix.size()) == symbol)
        return Unit{dimension, size};
    }
  }
  const std::string word = lower_case(name);
  for (const auto& [known, size] : time_words) {
    if (word == known || (known.size() > 1 && word == std::string(known) + 's'))
      return Unit{Dimension::time, size};
  }
  if (name == "A" || name == "\u00c5" || name == "\u212b" || word == "angstrom")
    return Unit{Dimension::length, 1e-10};
  if (word == "molar") return Unit{Dimension::concentration, 1};
  // A header that was put in capitals. Nobody means megamolar.
  for (const auto& [spelling, size] :
       {Sized("PM", 1e-12), {"NM", 1e-9}, {"UM", 1e-6}, {"MM", 1e-3}}) {
    if (name == spelling) return Unit{Dimension::concentration, size};
  }
  return {};
}

double size_of_unit(std::string_view name, Dimension dimension, std::string_view what) {
  const auto wanted = static_cast<std::size_t>(dimension);
  const std::optional<Unit> unit = unit_named(name);
  if (unit && unit->dimension == dimension) return unit->size;
  const bool by_mass = name.find("g/") != std::string_view::npos;
  fail(Fault::bad_argument, "{} must be a {}, in a unit such as {}, but {} is {}", what,
       dimension_names[wanted], examples[wanted], excerpt(name),
       unit
           ? fmt::format("a unit of {}", dimension_names[static_cast<std::size_t>(unit->dimension)])
       : by_mass ? "a mass per volume; divide by the subunit's molar mass"
                 : "no known unit");
}

Quantity::Quantity(std::string_view text, Dimension dimension, std::string_view what) {
  text = trimmed(text);
  const std::string_view digits = text.substr(text.starts_with('+') ? 1 : 0);
  const auto [end, problem] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (problem != std::errc() || !std::isfinite(value))
    fail(Fault::bad_argument, "{} needs a number, not {}", what, excerpt(text));
  const std::string_view unit = trimmed(digits.substr(end - digits.data()));
  has_unit = !unit.empty();
  if (has_unit) value *= size_of_unit(unit, dimension, what);
}

double real_amount(std::string_view text, Dimension dimension, std::string_view what) {
  if (unit_named(trimmed(text))) return size_of_unit(trimmed(text), dimension, what);
  const Quantity quantity(text, dimension, what);
  if (!quantity.has_unit) {
    fail(Fault::bad_argument, "{} is {}, but it needs a unit such as {}", what, excerpt(text),
         examples[static_cast<std::size_t>(dimension)]);
  }
  if (!(quantity.value > 1e-50 && quantity.value < 1e50))
    fail(Fault::bad_argument, "{} is {}, but it must be above 0, and of a real size", what,
         excerpt(text));
  return quantity.value;
}

std::pair<std::string, double> unit_for(double amount, Dimension dimension) {
  const std::string_view symbol = symbols[static_cast<std::size_t>(dimension)].first;
  std::pair<std::string, double> best(symbol, 1);
  for (std::size_t k = 0; k < shown_prefixes && amount > 0; ++k) {
    const auto [prefix, size] = prefixes[k];
    if (k == 0 || amount >= 0.9995 * size) best = {std::string(prefix).append(symbol), size};
  }
  for (std::size_t k = 0; k < shown_time_words && dimension == Dimension::time; ++k) {
    if (amount >= 2 * time_words[k].second) best = time_words[k];
  }
  return best;
}

std::string amount_text(double amount, Dimension dimension) {
  const auto [name, size] = unit_for(amount, dimension);
  return fmt::format("{:.3g} {}", amount / size, name);
}

double molarity_in_cube(double metres) {
  constexpr double avogadro = 6.02214076e23;
  return 1 / (avogadro * 1000 * metres * metres * metres);
}

}  // namespace mmsm
