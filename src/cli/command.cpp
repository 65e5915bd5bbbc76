#include "cli/command.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace cli {

Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

double real_from(const std::string& text, const std::string& option) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, value);
  if (stop != end || problem != std::errc()) {
    throw UsageError(fmt::format("{} needs a number, not '{}'", option, text));
  }
  return value;
}

bool has_unit(const std::string& text) {
  double value = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, problem] = std::from_chars(text.data(), end, value);
  return problem == std::errc() && stop != end &&
         (*stop == ' ' || *stop >= 'A' || static_cast<unsigned char>(*stop) > 127);
}

std::int64_t whole_from(const std::string& text, const std::string& option) {
  const double value = real_from(text, option);
  if (!(value >= 0 && value <= 0x1p53) || value != std::floor(value)) {
    throw UsageError(fmt::format("{} needs a whole number from 0 to 9e15, not '{}'", option, text));
  }
  return static_cast<std::int64_t>(value);
}

Arguments::Uses Arguments::uses(const std::string& name) const {
  return has(name) ? given_.at(name) : Uses();
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  std::vector<std::string> values;
  for (const auto& use : uses(name)) values.insert(values.end(), use.begin(), use.end());
  return values;
}

std::string Arguments::text(const std::string& name, const std::string& otherwise) const {
  return has(name) ? all(name).back() : otherwise;
}

double Arguments::real(const std::string& name, double otherwise) const {
  return has(name) ? real_from(text(name), name) : otherwise;
}

double Arguments::positive(const std::string& name, double otherwise) const {
  const double value = real(name, otherwise);
  if (has(name) && value == 0) throw UsageError(name + " must be above 0");
  return value;
}

std::int64_t Arguments::whole(const std::string& name, std::int64_t otherwise) const {
  return has(name) ? whole_from(text(name), name) : otherwise;
}

std::vector<std::string> Arguments::items(const std::string& name) const {
  std::vector<std::string> pieces;
  for (const std::string& list : all(name)) {
    pieces.emplace_back();
    for (const char c : list) {
      if (c == ',') {
        pieces.emplace_back();
      } else if (c != ' ' || !pieces.back().empty()) {
        pieces.back() += c;
      }
    }
  }
  return pieces;
}

std::vector<double> Arguments::reals(const std::string& name) const {
  std::vector<double> values;
  for (const std::string& item : items(name)) values.push_back(real_from(item, name));
  return values;
}

std::vector<std::int64_t> Arguments::wholes(const std::string& name) const {
  std::vector<std::int64_t> values;
  for (const std::string& item : items(name)) values.push_back(whole_from(item, name));
  return values;
}

std::int64_t Arguments::choice(const std::string& name,
                               const std::vector<std::string>& choices) const {
  const auto found = std::find(choices.begin(), choices.end(), text(name, choices.front()));
  if (found != choices.end()) return found - choices.begin();
  std::string list;
  for (const std::string& one : choices) list += (list.empty() ? "" : ", ") + one;
  throw UsageError(fmt::format("{} is '{}', but it must be one of: {}", name, text(name), list));
}

void Arguments::exclude(const std::string& first, const std::string& second) const {
  if (has(first) && has(second)) {
    throw UsageError(fmt::format("{} and {} cannot be used together", first, second));
  }
}

}  // namespace cli
