#include "core/named_values.h"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.h"

namespace mmsm {

std::string parameter_name(std::string_view text) {
  std::string name = lower_case(trimmed(text));
  std::ranges::replace(name, ' ', '_');
  return name;
}

std::string listed(const NamedValues& values) {
  std::string text;
  for (const auto& [name, value] : values)
    text += fmt::format("{}{}={:.6g}", text.empty() ? "" : ", ", name, value);
  return text;
}

}  // namespace mmsm
