#include "core/signal_terms.h"

#include "core/text.h"

namespace mmsm {
namespace {

bool is_exponent_sign(std::string_view text, std::size_t at) {
  return text[at] == '+' && at >= 2 && (text[at - 1] == 'e' || text[at - 1] == 'E') &&
         (text[at - 2] == '.' || (text[at - 2] >= '0' && text[at - 2] <= '9')) &&
         at + 1 < text.size() && text[at + 1] >= '0' && text[at + 1] <= '9';
}

std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  std::size_t start = 0;
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
    if (text[at] != separator || depth > 0 || is_exponent_sign(text, at)) continue;
    pieces.push_back(trimmed(text.substr(start, at - start)));
    start = at + 1;
  }
  pieces.push_back(trimmed(text.substr(start)));
  return pieces;
}

SignalTerm term_of(std::string_view text) {
  for (const auto& [opening, weight] :
       {std::pair<std::string_view, std::string_view>("number(", "1/j"), {"scattering(", "j"}}) {
    if (text.starts_with(opening) && text.ends_with(')'))
      return {weight, trimmed(text.substr(opening.size(), text.size() - opening.size() - 1))};
  }
  const std::size_t star = text.rfind('*');
  if (star == 0 || star >= text.size() - 1) return {"", text};
  return {trimmed(text.substr(0, star)), trimmed(text.substr(star + 1))};
}

}  // namespace

std::vector<std::string_view> signals_in(std::string_view list) {
  return split_outside_brackets(list, ',');
}

std::vector<SignalTerm> terms_of(std::string_view signal) {
  std::vector<SignalTerm> terms;
  for (const std::string_view text : split_outside_brackets(signal, '+'))
    terms.push_back(term_of(text));
  // A type may have a name such as Na+.
  if (terms.back().selector.empty()) return {{"", signal}};
  return terms;
}

std::vector<std::string_view> plain_selectors(std::string_view list) {
  std::vector<std::string_view> selectors;
  for (const std::string_view signal : signals_in(list)) {
    for (const SignalTerm& term : terms_of(signal)) selectors.push_back(term.selector);
  }
  return selectors;
}

}  // namespace mmsm
