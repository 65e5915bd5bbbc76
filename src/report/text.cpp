#include "report/text.h"

#include <fmt/core.h>

#include "core/text.h"

namespace mmsm::report {

std::string escaped(const std::string& text) {
  std::string result;
  for (const char letter : text) {
    if (letter == '&' || letter == '<' || letter == '>' || letter == '"' || letter == '\'') {
      result += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      result += static_cast<unsigned char>(letter) < ' ' ? ' ' : letter;
    }
  }
  return result;
}

std::string rounded(double value) {
  return fmt::format("{:g}", parse_real(fmt::format("{:.2g}", value)).value_or(value));
}

}  // namespace mmsm::report
