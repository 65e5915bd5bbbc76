#include "models/reactions/given/reaction_text.h"

#include <map>

#include "core/error.h"
#include "core/text.h"
#include "models/state_labels.h"

namespace mmsm {
namespace {

constexpr Index most_repeats = 1000;
constexpr Index largest_named_size = 100'000;

/// Between the plus signs that are in no brackets.
std::vector<std::string_view> terms_of(std::string_view side) {
  std::vector<std::string_view> terms;
  std::size_t begin = 0;
  int depth = 0;
  for (std::size_t k = 0; k <= side.size(); ++k) {
    if (k < side.size()) depth += side[k] == '(' ? 1 : side[k] == ')' ? -1 : 0;
    if (k < side.size() && (side[k] != '+' || depth > 0)) continue;
    terms.push_back(trimmed(side.substr(begin, k - begin)));
    begin = k + 1;
  }
  return terms;
}

std::string without_blanks(std::string_view text) {
  std::string joined;
  for (const std::string_view word : words(text)) joined += word;
  return joined;
}

/// Adds a side's labels, and returns the sizes in its brackets, sorted.
std::vector<std::string> read_side(std::string_view side, std::vector<std::string>& labels) {
  std::vector<std::string> open;
  for (std::string_view term : terms_of(side)) {
    const std::size_t digits = std::min(term.find_first_not_of("0123456789"), term.size());
    const Index repeats = digits == 0 ? 1 : parse_whole(term.substr(0, digits)).value_or(0);
    term = trimmed(term.substr(digits));
    if (term.empty())
      fail(Fault::bad_input, "a cluster such as n1 is missing in {}", excerpt(trimmed(side)));
    require_between(repeats, 1, most_repeats, "the number before a cluster");
    if (term.starts_with("n(") && term.ends_with(')')) {
      const std::string size = without_blanks(term.substr(2, term.size() - 3));
      open.insert(open.end(), repeats, size == "j+i" ? "i+j" : size);
    } else {
      require_between(pattern_of_label(term).sizes.low, 1, largest_named_size, "a cluster's size");
      labels.insert(labels.end(), repeats, std::string(term));
    }
  }
  std::ranges::sort(open);
  return open;
}

/// The 2 of "j+2". Nothing if the size is not of that form.
std::optional<Id> offset_of(std::string_view size) {
  if (size == "i" || size == "j") return 0;
  if (size.size() < 3 || size.find_first_of("ij") != 0 || size.find_first_of("+-") != 1) return {};
  const std::optional<Index> offset = parse_whole(size.substr(2));
  if (!offset || *offset < 0 || *offset > largest_named_size) return {};
  return static_cast<Id>(size[1] == '-' ? -*offset : *offset);
}

SizeRule rule_of(const std::array<std::vector<std::string>, 2>& open, bool has_labels) {
  const std::vector<std::string> apart{"i", "j"};
  const std::vector<std::string> together{"i+j"};
  if (!has_labels && open == std::array{apart, together}) return {SizeRule::Kind::join};
  if (!has_labels && open == std::array{together, apart}) return {SizeRule::Kind::split};
  if (open[0].size() == 1 && open[1].size() == 1) {
    const std::optional<Id> before = offset_of(open[0].front());
    const std::optional<Id> after = offset_of(open[1].front());
    if (before && after && open[0].front()[0] == open[1].front()[0])
      return {SizeRule::Kind::change, {}, {}, *before, *after};
  }
  fail(
      Fault::bad_input,
      "a rule has one cluster of any size on each side, as in n1 + n(j) -> n(j+1); or it is n(i) + "
      "n(j) -> n(i+j), or the reverse of that");
}

void restrict_sizes(std::string_view text, SizeRule& rule) {
  const std::string joined = without_blanks(text);
  for (std::string_view rest = joined; !rest.empty();) {
    const std::size_t sign = std::min(rest.find_first_of("<>="), rest.size());
    const std::size_t digits = std::min(rest.find_first_not_of("<>=", sign), rest.size());
    const std::size_t end = std::min(rest.find_first_not_of("0123456789", digits), rest.size());
    const std::string_view name = rest.substr(0, sign);
    const std::string_view relation = rest.substr(sign, digits - sign);
    const Index bound = parse_whole(rest.substr(digits, end - digits)).value_or(0);
    const bool changes = rule.kind == SizeRule::Kind::change;
    CountRange* const range = name == "j" || (name == "i" && changes) ? &rule.hosts
                              : name == "i"                           ? &rule.guests
                              : name == "i+j" && !changes             ? &rule.sums
                                                                      : nullptr;
    const bool above = relation == ">=" || relation == ">" || relation == "=";
    const bool below = relation == "<=" || relation == "<" || relation == "=";
    if (range == nullptr || !(above || below) || end == digits)
      fail(Fault::bad_input, "the sizes {} are not conditions such as j>=2 j<=50", excerpt(text));
    require_between(bound, 0, largest_named_size, "a bound on the sizes");
    if (above)
      range->low = std::max(range->low, static_cast<Id>(bound) + (relation == ">" ? 1 : 0));
    if (below)
      range->high = std::min(range->high, static_cast<Id>(bound) - (relation == "<" ? 1 : 0));
    rest.remove_prefix(end);
    rest.remove_prefix(rest.starts_with("and") ? 3 : rest.find_first_of(",;") == 0 ? 1 : 0);
  }
  const Index i = std::max<Index>(rule.guests.low, Index{rule.sums.low} - rule.hosts.high);
  const Index j = std::max(
      {Index{rule.hosts.low}, i, rule.sums.low - i, Index{1} - std::min(rule.before, rule.after)});
  if (!rule.holds(i, j))
    fail(Fault::bad_input, "no size meets {}{}", excerpt(text),
         rule.kind == SizeRule::Kind::change ? "" : ", as i is the smaller of the two");
}

void require_balance(const WrittenReaction& written) {
  // By type, and for the size under no name.
  std::map<std::string, std::array<Index, 2>> totals;
  if (written.rule) totals[""] = {written.rule->before, written.rule->after};
  for (const int side : {0, 1}) {
    for (const std::string& label : written.sides[side]) {
      const StatePattern pattern = pattern_of_label(label);
      Index typed = 0;
      for (const auto& [type, count] : pattern.types) {
        totals[type][side] += count.low;
        typed += count.low;
      }
      if (!pattern.types.empty() && typed != pattern.sizes.low)
        fail(Fault::bad_input, "the types of {} add up to {} subunits", label, typed);
      totals[""][side] += pattern.sizes.low;
    }
  }
  for (const auto& [type, total] : totals) {
    if (total[0] == total[1]) continue;
    fail(Fault::bad_input, "the reaction {} {}{}", total[1] > total[0] ? "makes" : "loses",
         counted(std::abs(total[1] - total[0]), "subunit"),
         type.empty() ? "" : " of the type " + type);
  }
}

}  // namespace

WrittenReaction::WrittenReaction(std::string_view text, std::string_view sizes) {
  if (text.find("<-") != std::string_view::npos || text.find("<=") != std::string_view::npos)
    fail(Fault::bad_input, "each direction of {} needs a row of its own, with ->", excerpt(text));
  // Word processors turn the two characters into one arrow.
  const std::string_view arrow = text.find("->") == std::string_view::npos ? "\u2192" : "->";
  const std::size_t place = text.find(arrow);
  if (place == std::string_view::npos)
    fail(Fault::bad_input, "{} is not a reaction such as n1 + n2 -> n3", excerpt(text));
  const std::array open{read_side(text.substr(0, place), sides[0]),
                        read_side(text.substr(place + arrow.size()), sides[1])};
  if (!open[0].empty() || !open[1].empty()) {
    rule = rule_of(open, !sides[0].empty() || !sides[1].empty());
    restrict_sizes(sizes, *rule);
  } else if (!sizes.empty()) {
    fail(Fault::bad_input, "it has sizes, but no cluster of any size, such as n(j)");
  }
  for (std::vector<std::string>& side : sides) std::ranges::sort(side);
  require_balance(*this);
  if (sides[0] == sides[1] && (!rule || rule->kind == SizeRule::Kind::change))
    fail(Fault::bad_input, "{} changes nothing", excerpt(text));
}

}  // namespace mmsm
