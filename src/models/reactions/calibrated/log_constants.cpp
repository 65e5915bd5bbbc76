#include "models/reactions/calibrated/log_constants.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

/// Keeps a constant within the range of a double.
double changed(double constant, double log_factor) {
  return std::exp(std::clamp(std::log(constant) + log_factor, -600.0, 300.0));
}

}  // namespace

Shift no_shift(const MassActionModel& model) {
  // NOLINTNEXTLINE(modernize-return-braced-init-list): braces would list two values
  return Shift((model.single_reactions().size() + model.rules().size()) * shift_width(model), 0.0);
}

std::vector<Index> shift_rows(const MassActionModel& model) {
  const Index singles = std::ssize(model.single_reactions());
  std::vector<Index> rows;
  for (const Reaction& reaction : model.reactions())
    rows.push_back(reaction.point.rule < 0 ? std::ssize(rows) : singles + reaction.point.rule);
  return rows;
}

void add_shift(Shift& shift, double factor, const Shift& other) {
  for (std::size_t k = 0; k < other.size(); ++k) shift[k] += factor * other[k];
}

Shift at_terms(Shift shift, std::span<const double> terms) {
  for (std::size_t row = 0; row < shift.size(); row += 1 + terms.size()) {
    for (std::size_t term = 0; term < terms.size(); ++term)
      shift[row] += shift[row + 1 + term] * terms[term];
  }
  return shift;
}

Shift shift_between(const MassActionModel& model, const MassActionModel& other) {
  Shift shift;
  const auto add_row = [&](double from, double to, const std::vector<double>& from_slopes,
                           const std::vector<double>& to_slopes) {
    shift.push_back(from > 0 && to > 0 ? std::log(to) - std::log(from) : 0);
    for (std::size_t term = 0; term < from_slopes.size(); ++term)
      shift.push_back(to_slopes[term] - from_slopes[term]);
  };
  const auto sides = [](const Reaction& reaction) {
    return std::tie(reaction.reactants, reaction.products);
  };
  const std::span<const Reaction> theirs = other.single_reactions();
  for (const Reaction& single : model.single_reactions()) {
    const auto found = std::ranges::lower_bound(theirs, sides(single), {}, sides);
    const Reaction& match =
        found != theirs.end() && sides(*found) == sides(single) ? *found : single;
    add_row(single.constant(), match.constant(), single.slopes, match.slopes);
  }
  const Id common = model.rules().empty() ? 0 : model.basis().counts->largest_seen() / 2;
  for (std::size_t k = 0; k < model.rules().size(); ++k) {
    const SizeRule& rule = model.rules()[k];
    const SizeRule& match = other.rules().at(k);
    const Id j = std::max({rule.hosts.low, rule.guests.low, common});
    const Id i = rule.kind == SizeRule::Kind::change ? j : rule.guests.low;
    add_row(rule.constant(i, j), match.constant(i, j), rule.slopes, match.slopes);
  }
  return shift;
}

std::shared_ptr<MassActionModel> shifted(const MassActionModel& model, ModelBasis basis,
                                         const Shift& shift) {
  std::vector<Reaction> reactions = model.reactions();
  std::vector<SizeRule> rules = model.rules();
  auto next = shift.begin();
  for (Reaction& reaction : std::span(reactions).first(model.single_reactions().size())) {
    reaction.set_constant(changed(reaction.constant(), *next++));
    for (double& slope : reaction.slopes) slope += *next++;
  }
  for (SizeRule& rule : rules) {
    rule.rate = changed(rule.rate, *next++);
    for (double& slope : rule.slopes) slope += *next++;
  }
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions),
                                           model.shared_network(), std::move(rules));
}

}  // namespace mmsm
