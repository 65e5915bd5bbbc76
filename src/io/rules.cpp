#include "io/rules.h"

#include <algorithm>
#include <span>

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

/// From "site" or "patch" on.
BodySite parse_body_site(std::span<const std::string_view> fields) {
  const auto vector_at = [&](std::size_t at) {
    return Vector3{distance_in(fields[at], "coordinate"), distance_in(fields[at + 1], "coordinate"),
                   distance_in(fields[at + 2], "coordinate")};
  };
  const auto angles_in = [&](std::size_t begin, std::size_t end) {
    return AngleLimit{distance_in(fields[begin], "angle"),
                      end - begin > 1 ? distance_in(fields[begin + 1], "angle") : 0};
  };
  const std::size_t end = fields.size();
  if (lower_case(fields[0]) == "site") {
    if (end != 6) fail(Fault::bad_input, "a site is written as: site TYPE NAME X Y Z");
    return make_site(type_in(fields[1]), type_in(fields[2]), vector_at(3));
  }
  const std::size_t twist =
      std::ranges::find(fields.subspan(3), "twist", lower_case) - fields.begin();
  if ((twist != 7 && twist != 8) || (end != twist && end != twist + 5 && end != twist + 6)) {
    fail(Fault::bad_input,
         "a patch is written as: patch TYPE NAME X Y Z DEGREES [BREAK] [twist X Y Z DEGREES "
         "[BREAK]]");
  }
  return make_patch(type_in(fields[1]), type_in(fields[2]), vector_at(3), angles_in(6, twist),
                    twist < end ? std::optional(vector_at(twist + 1)) : std::nullopt,
                    twist < end ? angles_in(twist + 4, end) : AngleLimit());
}

void add_line(std::string_view line, Rules& rules) {
  line = trimmed(line.substr(0, line.find_first_of("#\x1A")));
  const std::vector<std::string_view> fields = words(line);
  if (fields.empty()) return;
  // A type may be called so too, but its rule has four fields at most.
  const bool carried =
      fields.size() > 4 && (lower_case(fields[0]) == "site" || lower_case(fields[0]) == "patch");
  if (!carried && (fields.size() < 2 || fields.size() > 4)) {
    fail(Fault::bad_input,
         "{} is not TYPE TYPE CUTOFF [BREAK_CUTOFF], TYPE RADIUS, a site or a patch, separated by "
         "blanks",
         excerpt(line));
  }
  try {
    if (carried) {
      rules.sites.push_back(parse_body_site(fields));
    } else if (fields.size() == 2) {
      rules.list.push_back(make_template(type_in(fields[0]), distance_in(fields[1], "radius")));
    } else {
      rules.list.push_back(make_rule(type_in(fields[0]), type_in(fields[1]), distance_in(fields[2]),
                                     fields.size() == 4 ? distance_in(fields[3]) : 0));
    }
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

void Rules::add(const Rules& more) {
  // In a copy, so that a failure changes nothing.
  Rules all = *this;
  all.list.insert(all.list.end(), more.list.begin(), more.list.end());
  all.sites.insert(all.sites.end(), more.sites.begin(), more.sites.end());
  *this = std::move(all);
}

Rules Rules::holding() const {
  Rules loose = *this;
  for (Rule& rule : loose.list) rule.cutoff = rule.break_cutoff;
  for (BodySite& site : loose.sites) {
    site.cone.forms = site.cone.breaks;
    site.twist.forms = site.twist.breaks;
  }
  return loose;
}

Rules parse_rules(std::string_view text) {
  Rules rules;
  for (const std::string_view line : split(text, '\n')) add_line(line, rules);
  return rules;
}

Rules read_rules(const std::string& path) {
  return located(path, [&] {
    Rules rules;
    LineReader lines(path);
    while (const std::optional<std::string_view> line = lines.next())
      located(fmt::format("line {}", lines.line_number()), [&] { add_line(*line, rules); });
    lines.require_complete();
    if (rules.list.empty() && rules.sites.empty())
      fail(Fault::bad_input, "it holds no rule; write one as TYPE TYPE CUTOFF");
    return rules;
  });
}

}  // namespace mmsm
