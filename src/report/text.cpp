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

std::string sentence_of(std::string text) {
  // A label such as n12 keeps its case.
  if (text.size() > 1 && text[0] >= 'a' && text[0] <= 'z' && (text[1] == ' ' || text[1] >= 'a'))
    text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text + ".";
}

std::string rounded(double value) {
  return fmt::format("{:g}", parse_real(fmt::format("{:.2g}", value)).value_or(value));
}

}  // namespace mmsm::report
