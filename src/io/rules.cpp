#include "io/rules.h"

#include <algorithm>

#include "core/error.h"
#include "core/text.h"
#include "io/text/line_reader.h"

namespace mmsm {
namespace {

double distance_in(std::string_view field, const char* what = "cutoff") {
  std::string number(field);
  std::replace(number.begin(), number.end(), ',', '.');
  const std::optional<double> value = parse_real(number);
  if (!value) fail(Fault::bad_input, "the {} {} is not a finite number", what, excerpt(field));
  return *value;
}

std::string type_in(std::string_view field) {
  const bool in_quotes = field.size() > 2 && field.front() == '"' && field.back() == '"';
  return std::string(in_quotes ? field.substr(1, field.size() - 2) : field);
}

Rule parse_rule(std::string_view line) {
  const std::vector<std::string_view> fields = words(line);
  if (fields.size() < 2 || fields.size() > 4) {
    fail(Fault::bad_input,
         "{} is not TYPE TYPE CUTOFF [BREAK_CUTOFF] or TYPE RADIUS, separated by blanks",
         excerpt(line));
  }
  try {
    if (fields.size() == 2)
      return make_template(type_in(fields[0]), distance_in(fields[1], "radius"));
    return make_rule(type_in(fields[0]), type_in(fields[1]), distance_in(fields[2]),
                     fields.size() == 4 ? distance_in(fields[3]) : 0);
  } catch (const Error& error) {
    throw Error(Fault::bad_input, error.what());
  }
}

}  // namespace

std::string Rule::name() const { return std::min(first, second) + "-" + std::max(first, second); }

std::string Rule::text() const {
  if (is_template()) return fmt::format("{} {}", first, cutoff);
  return fmt::format("{} {} {}", first, second, cutoff) +
         (break_cutoff > cutoff ? fmt::format(" {}", break_cutoff) : "");
}

Rule make_rule(std::string first, std::string second, double cutoff, double break_cutoff) {
  for (const std::string& type : {first, second}) {
    if (type.empty()) fail(Fault::bad_argument, "a rule's type is empty");
    if (!is_utf8(type)) fail(Fault::bad_argument, "the type {} is not UTF-8 text", excerpt(type));
  }
  require_positive(cutoff, "the cutoff");
  if (break_cutoff == 0) break_cutoff = cutoff;
  require_positive(break_cutoff, "the cutoff at which a bond breaks");
  if (break_cutoff < cutoff) {
    fail(Fault::bad_argument, "a bond cannot break at {}, below the cutoff {} at which it forms",
         break_cutoff, cutoff);
  }
  return {std::move(first), std::move(second), cutoff, break_cutoff};
}

Rule make_template(std::string type, double radius) {
  if (type == "*") fail(Fault::bad_argument, "a nanoparticle needs a type of its own, not *");
  require_positive(radius, "a nanoparticle's radius");
  Rule rule = make_rule(std::move(type), "*", radius, 0);
  rule.second.clear();
  return rule;
}

Rules read_rules(const std::string& path) {
  return located(path, [&] {
    Rules rules;
    LineReader lines(path);
    while (const std::optional<std::string_view> line = lines.next()) {
      const std::string_view content = trimmed(line->substr(0, line->find_first_of("#\x1A")));
      if (content.empty()) continue;
      rules.push_back(located(fmt::format("line {}", lines.line_number()),
                              [&] { return parse_rule(content); }));
    }
    lines.require_complete();
    if (rules.empty()) fail(Fault::bad_input, "it holds no rule; write one as TYPE TYPE CUTOFF");
    return rules;
  });
}

}  // namespace mmsm
