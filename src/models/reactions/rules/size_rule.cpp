#include "models/reactions/rules/size_rule.h"

#include <cmath>

#include "core/text.h"
#include "models/reactions/reactions.h"

namespace mmsm {
namespace {

constexpr Index largest_id = std::numeric_limits<Id>::max();

std::string host_text(Id offset) { return offset == 0 ? "n(j)" : fmt::format("n(j{:+})", offset); }

}  // namespace

bool SizeRule::holds(Index i, Index j) const {
  const auto within = [](CountRange range, Index size) {
    return range.holds(static_cast<Id>(std::min(size, largest_id)));
  };
  if (kind == Kind::change) return within(hosts, j) && j + std::min(before, after) > 0;
  return i <= j && within(guests, i) && within(hosts, j) && within(sums, i + j);
}

double SizeRule::constant(Id i, Id j) const {
  const double value = factor(kind == Kind::change ? j : i, j);
  if (!(value >= 0 && value < 1e200)) {
    fail(Fault::bad_input, "the factor {} is {} at {}j = {}, which no rate can be",
         excerpt(factor.text()), value, kind == Kind::change ? "" : fmt::format("i = {} and ", i),
         j);
  }
  return rate * value * (kind != Kind::change && i == j ? 0.5 : 1);
}

std::string SizeRule::text(const StateSpace& states) const {
  if (kind == Kind::join) return "n(i) + n(j) -> n(i+j)";
  if (kind == Kind::split) return "n(i+j) -> n(i) + n(j)";
  const auto side = [&](const std::vector<Id>& fixed, Id offset) {
    return (fixed.empty() ? "" : side_text(states, fixed) + " + ") + host_text(offset);
  };
  return side(takes, before) + " -> " + side(gives, after);
}

std::string SizeRule::sizes_text() const {
  std::string all;
  for (const auto& [name, range] : {std::pair("i", guests), {"j", hosts}, {"i+j", sums}}) {
    if (range.low > 1) all += fmt::format(" {}>={}", name, range.low);
    if (range.is_bounded()) all += fmt::format(" {}<={}", name, range.high);
  }
  return std::string(trimmed(all));
}

std::vector<Id> states_made(const StateSpace& states) {
  std::vector<Id> made(states.largest_size() + 1, -1);
  for (Id state = 0; state < states.first_class(); ++state) {
    if (!states.is_fresh(state)) made[states.size_of(state)] = state;
  }
  return made;
}

void encode(Encoder& encoder, const SizeRule& rule) {
  encoder.natural(static_cast<Index>(rule.kind));
  for (const std::vector<Id>* side : {&rule.takes, &rule.gives}) {
    encoder.natural(std::ssize(*side));
    for (const Id state : *side) encoder.natural(state);
  }
  encoder.integer(rule.before);
  encoder.integer(rule.after);
  for (const CountRange range : {rule.guests, rule.hosts, rule.sums}) {
    encoder.natural(range.low);
    encoder.natural(range.high);
  }
  encoder.amount(rule.rate);
  encoder.text(rule.factor.text());
  encoder.real(rule.error);
  for (const double slope : rule.slopes) encoder.real(slope);
}

SizeRule decode_rule(Decoder& decoder, const StateSpace& states, Index terms) {
  SizeRule rule{static_cast<SizeRule::Kind>(decoder.below(3))};
  Index gained = 0;
  for (std::vector<Id>* side : {&rule.takes, &rule.gives}) {
    for (Index left = decoder.length(); left > 0; --left) {
      side->push_back(decoder.below(states.first_class()));
      gained += (side == &rule.takes ? 1 : -1) * Index{states.size_of(side->back())};
    }
    if (!std::ranges::is_sorted(*side)) Decoder::refuse("a rule's states are out of order");
  }
  for (Id* offset : {&rule.before, &rule.after}) {
    const Index value = decoder.integer();
    if (value < -1'000'000 || value > 1'000'000) Decoder::refuse("a rule's size is out of range");
    *offset = static_cast<Id>(value);
  }
  if (rule.after - rule.before != gained) Decoder::refuse("a rule does not conserve subunits");
  for (CountRange* range : {&rule.guests, &rule.hosts, &rule.sums}) {
    *range = {decoder.below(largest_id), decoder.below(largest_id + 1)};
    if (range->low < 1) Decoder::refuse("a rule's size is out of range");
  }
  rule.rate = decoder.amount();
  rule.factor = Formula(decoder.text());
  rule.error = decoder.real();
  while (std::ssize(rule.slopes) < terms) {
    if (!std::isfinite(rule.slopes.emplace_back(decoder.real())))
      Decoder::refuse("a slope is not a number");
  }
  return rule;
}

}  // namespace mmsm
