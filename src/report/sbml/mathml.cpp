#include "report/sbml/mathml.h"

#include <fmt/core.h>

namespace mmsm::sbml {

std::string variable(const std::string& id) { return "<ci>" + id + "</ci>"; }

std::string constant(double value) {
  const std::string digits = fmt::format("{}", value);
  const std::size_t e = digits.find('e');
  if (e == std::string::npos) return R"(<cn sbml:units="dimensionless">)" + digits + "</cn>";
  return fmt::format(R"(<cn sbml:units="dimensionless" type="e-notation">{}<sep/>{}</cn>)",
                     digits.substr(0, e), std::stoi(digits.substr(e + 1)));
}

std::string time_symbol() {
  return R"(<csymbol encoding="text" definitionURL="http://www.sbml.org/sbml/symbols/time">)"
         "time</csymbol>";
}

std::string applied(const char* operation, const std::vector<std::string>& operands) {
  std::string text = fmt::format("<apply><{}/>", operation);
  for (const std::string& operand : operands) text += operand;
  return text + "</apply>";
}

std::string sum_of(std::vector<std::string> terms) {
  if (terms.empty()) return constant(0);
  while (terms.size() > 1) {
    std::vector<std::string> pairs;
    for (std::size_t k = 0; k < terms.size(); k += 2)
      pairs.push_back(k + 1 < terms.size() ? applied("plus", {terms[k], terms[k + 1]}) : terms[k]);
    terms = std::move(pairs);
  }
  return terms.front();
}

std::string math(const std::string& expression) {
  return R"(<math xmlns="http://www.w3.org/1998/Math/MathML">)" + expression + "</math>";
}

}  // namespace mmsm::sbml
