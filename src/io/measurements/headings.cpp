#include "io/measurements/headings.h"

#include <algorithm>

#include "core/text.h"
#include "core/units.h"
#include "io/tables/csv_reader.h"

namespace mmsm {
namespace {

constexpr std::string_view digits = "0123456789";

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> choices) {
  return std::ranges::count(choices, word) > 0;
}

/// R puts points in place of blanks and brackets.
std::string_view without_padding(std::string_view text) {
  constexpr std::string_view padding = " _.,:";
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(padding)));
  return text.substr(0, text.find_last_not_of(padding) + 1);
}

Heading::Role role_of(std::string_view word) {
  const std::string name = lower_case(word);
  // T is a temperature.
  if (word == "t" || is_one_of(name, {"time", "times"})) return Heading::time;
  if (is_one_of(name, {"concentration", "concentrations", "conc", "c", "c0"}))
    return Heading::concentration;
  if (is_one_of(name, {"signal", "signals"})) return Heading::signal;
  if (is_one_of(name, {"error", "err", "sd", "se", "sem", "sigma", "std", "stdev", "uncertainty"}))
    return Heading::error;
  if (is_one_of(name, {"replicate", "rep", "repeat", "well", "sample", "run", "curve", "id"}))
    return Heading::replicate;
  return Heading::unknown;
}

/// "Time (s)", "time [s]", "time/s", "time in s" and "time_s" all give "time" and "s".
std::pair<std::string_view, std::string_view> name_and_unit(std::string_view text) {
  text = without_padding(text);
  if (const std::size_t open = text.find_last_of("([");
      open != std::string_view::npos && open > 0 && (text.ends_with(')') || text.ends_with(']')))
    return {without_padding(text.substr(0, open)), unbracketed(text.substr(open))};
  for (const std::size_t at : {text.find_last_of(" _."), text.find('/')}) {
    if (at == std::string_view::npos) continue;
    std::string_view name = without_padding(text.substr(0, at));
    if (name.ends_with(" in") || name.ends_with("_in")) name.remove_suffix(3);
    const std::string_view unit = trimmed(text.substr(at + 1));
    const Heading::Role role = role_of(name);
    const bool measured = role == Heading::time || role == Heading::concentration;
    if (unit_named(unit) || (measured && at == text.find_last_of(" _.") &&
                             unit.find_first_of(digits) == std::string_view::npos))
      return {name, unit};
  }
  return {text, ""};
}

/// Of "5 uM", "c=5uM rep 2", "X0.5uM.1" or "0.5 (2)". Empty if the text is no such heading.
std::string amount_in(std::string_view text) {
  const std::size_t first = text.find_first_of(digits);
  if (first == std::string_view::npos) return "";
  const std::size_t start =
      first > 0 && (first == 1 || text[first - 2] == '=') && text[first - 1] == '.' ? first - 1
                                                                                    : first;
  std::size_t end = start;
  for (bool marked = false; end < text.size(); ++end) {
    const bool digit_next =
        end + 1 < text.size() && digits.find(text[end + 1]) != std::string_view::npos;
    if (digits.find(text[end]) != std::string_view::npos || (text[end] == ':' && digit_next))
      continue;
    if (lower_case(text.substr(end, 2)) == "e-" || lower_case(text.substr(end, 2)) == "e+") {
      ++end;
    } else if (!digit_next || std::string_view(".,eE").find(text[end]) == std::string_view::npos ||
               (text[end] < 'A' && std::exchange(marked, true))) {
      break;
    }
  }
  std::string_view before = without_padding(text.substr(0, start));
  if (before.ends_with('=')) before = trimmed(before.substr(0, before.size() - 1));
  const std::string_view after = without_padding(text.substr(end));
  const std::string_view word = after.substr(0, after.find_first_of(" _.,#()[]-0123456789"));
  const std::string number(text.substr(start, end - start));
  const bool tagged = word.empty() || role_of(word) == Heading::replicate;
  const bool plain_start = before.empty() || before == "X" ||
                           role_of(before) == Heading::concentration ||
                           role_of(before) == Heading::time;
  if (unit_named(word) || (!tagged && before.empty())) return fmt::format("{} {}", number, word);
  return plain_start && tagged ? number : "";
}

}  // namespace

std::string_view unbracketed(std::string_view text) {
  const bool bracketed = (text.starts_with('(') && text.ends_with(')')) ||
                         (text.starts_with('[') && text.ends_with(']'));
  return bracketed ? trimmed(text.substr(1, text.size() - 2)) : text;
}

Heading::Heading(std::string_view cell, const ConditionNames& names)
    : text(trimmed(cell.substr(cell.starts_with('#') ? 1 : 0))) {
  const auto [stem, stated_unit] = name_and_unit(text);
  unit = stated_unit;
  for (const std::string& known : names.parameters) {
    if (parameter_name(stem) == known || parameter_name(text) == known)
      std::tie(role, name) = std::pair(parameter, known);
  }
  for (const std::string& known : names.types) {
    if (stem == known || lower_case(stem) == lower_case(known) + "_total")
      std::tie(role, name) = std::pair(type, known);
  }
  if (role != unknown) return;
  const std::size_t gap = stem.find_last_of(" _.");
  const bool two_words = gap == stem.find_first_of(" _.");
  const Role last = two_words ? role_of(stem.substr(gap + 1)) : unknown;
  const std::string_view unnumbered =
      without_padding(stem.substr(0, stem.find_last_not_of(digits) + 1));
  const std::optional<Unit> whole = unit_named(unbracketed(text));
  if (text.empty() || is_remark_column(text)) {
    role = ignored;
  } else if (text == names.signal || (unnumbered != stem && (role_of(unnumbered) == signal ||
                                                             role_of(unnumbered) == replicate))) {
    role = signal;
  } else if (last != unknown) {
    role = last;
  } else if (whole && whole->dimension != Dimension::length && text.size() > 1) {
    role = whole->dimension == Dimension::time ? time : concentration;
    unit = unbracketed(text);
  } else if (amount = amount_in(text); !amount.empty()) {
    role = signal_at;
    unit.clear();
  }
}

std::vector<Heading> headings_of(std::span<const std::string> cells, const ConditionNames& names) {
  std::vector<Heading> headings;
  headings.reserve(cells.size());
  for (const std::string& cell : cells) headings.emplace_back(cell, names);
  return headings;
}

Index count_of(std::span<const Heading> headings, Heading::Role role) {
  return std::ranges::count(headings, role, &Heading::role);
}

bool is_header(std::span<const Heading> headings) {
  const bool timed = count_of(headings, Heading::time) > 0;
  const bool mixed =
      count_of(headings, Heading::concentration) + count_of(headings, Heading::type) > 0;
  if (timed == mixed) return timed;
  // A title such as "Plate 7, 25 C" has an amount and then one letter.
  const auto amount = std::ranges::find(headings, Heading::signal_at, &Heading::role);
  return amount != headings.end() &&
         std::none_of(amount, headings.end(), [](const Heading& heading) {
           return heading.role == Heading::concentration && heading.text.size() == 1;
         });
}

}  // namespace mmsm
