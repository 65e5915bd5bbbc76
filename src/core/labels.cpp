#include "core/labels.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <map>

#include "core/signal_terms.h"
#include "core/text.h"

namespace mmsm {
namespace {

constexpr char named_mark = '=';

std::optional<Id> label_number(std::string_view text) {
  Id number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, number);
  return stop == end && problem == std::errc() ? std::optional(number) : std::nullopt;
}

/// `6`, or a rising `4-6`.
std::optional<CountRange> count_range(std::string_view text) {
  const std::vector<std::string_view> ends = split(text, '-');
  const std::optional<Id> low = label_number(ends.front());
  const std::optional<Index> high =
      parse_whole(ends.back().substr(ends.back().starts_with('n') ? 1 : 0));
  if (ends.size() > 2 || !low || !high || *high < *low) return {};
  return CountRange{*low, static_cast<Id>(std::min<Index>(*high, CountRange().high))};
}

bool add_type_term(std::string_view term, StatePattern& pattern) {
  const std::size_t colon = term.find(':');
  const std::size_t name_end =
      colon != std::string_view::npos ? colon : term.find_last_not_of("0123456789-") + 1;
  const auto range = count_range(term.substr(name_end + (name_end == colon ? 1 : 0)));
  if (name_end == 0 || !range) return false;
  pattern.types.emplace_back(term.substr(0, name_end), *range);
  return true;
}

/// Each particle type of a subunit type, with the text of its number.
std::vector<std::pair<std::string_view, std::string_view>> particles_of(std::string_view type) {
  std::vector<std::pair<std::string_view, std::string_view>> particles;
  for (const std::string_view part : split(type, '+')) {
    const std::size_t star = std::min(part.find('*'), part.size());
    particles.emplace_back(part.substr(0, star), part.substr(star));
  }
  return particles;
}

}  // namespace

std::optional<StatePattern> parse_pattern(std::string_view text) {
  std::vector<std::string_view> pieces = split(text, '_');
  StatePattern pattern;
  if (const std::string_view last = pieces.back();
      pieces.size() > 2 && last.size() == 9 && last.front() == 's' &&
      last.find_first_not_of(shape_digits) == std::string_view::npos) {
    pattern.shape = last;
    pieces.pop_back();
  }
  auto piece = pieces.begin();
  if (const auto sizes = piece->starts_with('n') ? count_range(piece->substr(1)) : std::nullopt) {
    if (sizes->low < 1) return {};
    pattern.sizes = *sizes;
    for (++piece; piece != pieces.end() && sizes->low == sizes->high; ++piece) {
      const std::optional<Id> number = label_number(*piece);
      if (!number) break;
      pattern.numbers.push_back(*number);
    }
  }
  for (; piece != pieces.end(); ++piece) {
    if (!add_type_term(*piece, pattern)) return {};
  }
  return pattern;
}

std::string size_label(CountRange sizes) {
  return sizes.low == sizes.high ? fmt::format("n{}", sizes.low)
                                 : fmt::format("n{}-{}", sizes.low, sizes.high);
}

bool names_descriptors(std::string_view selectors) {
  return std::ranges::any_of(plain_selectors(selectors), [](std::string_view item) {
    const StatePattern pattern = parse_pattern(item).value_or(StatePattern());
    const auto is_largest = [](const auto& term) { return term.first == largest_term; };
    return item == "states" || !pattern.numbers.empty() ||
           std::ranges::any_of(pattern.types, is_largest);
  });
}

std::string as_label_word(std::string_view name) {
  std::string word(name);
  const auto reserved = [](char letter) {
    return std::string_view("_-:,=+*\" \t").find(letter) != std::string_view::npos;
  };
  std::ranges::replace_if(word, reserved, '.');
  return word;
}

std::string type_term(const std::string& name, Id count) {
  const bool runs_on = name.empty() || name == "n" || (name.back() >= '0' && name.back() <= '9');
  return fmt::format("{}{}{}", name, runs_on ? ":" : "", count);
}

std::vector<std::string> marked_as_named(std::vector<std::string> types) {
  if (are_named(types)) return types;
  for (std::string& type : types) type.insert(type.begin(), named_mark);
  return types;
}

bool are_named(const std::vector<std::string>& types) {
  return std::ranges::all_of(types,
                             [](const std::string& type) { return type.starts_with(named_mark); });
}

std::vector<std::string> short_type_names(std::vector<std::string> types) {
  if (are_named(types)) {
    for (std::string& type : types) type.erase(0, 1);
  }
  std::map<std::string_view, Index> holders;
  for (const std::string& type : types) {
    for (const auto& particle : particles_of(type)) ++holders[particle.first];
  }
  std::vector<std::string> names;
  for (const std::string& type : types) {
    auto particles = particles_of(type);
    std::erase_if(particles, [&](const auto& entry) { return holders[entry.first] > 1; });
    // One that occurs once, such as a body's centre, comes first.
    std::stable_partition(particles.begin(), particles.end(),
                          [](const auto& entry) { return entry.second.empty(); });
    const std::string_view name = particles.empty() ? type : particles.front().first;
    // A simulator's unnamed types are stored with padded numbers.
    const auto number = name.starts_with("type_") ? label_number(name.substr(5)) : std::nullopt;
    const std::string word = number ? std::to_string(*number) : as_label_word(name);
    names.push_back(
        std::ranges::count(names, word) == 0 ? word : fmt::format("{}.{}", word, names.size() + 1));
  }
  return names;
}

}  // namespace mmsm
