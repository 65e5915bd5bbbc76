#include "simulate/channels.h"

#include <algorithm>
#include <cmath>

#include "core/limits.h"

namespace mmsm {

Channels::Channels(const MassActionModel& model, const Setting& setting, double box)
    : states_(model.states()),
      rules_(model.rules()),
      own_(states_.first_class()),
      made_(states_made(states_)),
      singles_(own_),
      higher_(own_) {
  const std::vector<double> terms = model.basis().parameters.relative_terms(setting);
  const auto scale_of = [&](const Reaction& reaction, Index order) {
    return std::exp(reaction.log_factor(terms)) * std::pow(box, 1 - order);
  };
  for (const Reaction& reaction : model.single_reactions()) {
    const std::vector<Id>& from = reaction.reactants;
    (from.size() == 1   ? singles_[from[0]]
     : from.size() == 2 ? pairs_[Index{from[0]} * own_ + from[1]]
                        : higher_[from.back()])
        .push_back({reaction.constant() * scale_of(reaction, std::ssize(from)), &reaction});
  }
  for (const SizeRule& rule : rules_) {
    rules_by_order_[std::min<Index>(rule.order(), 3) - 1].push_back(scales_.size());
    Reaction like;
    like.slopes = rule.slopes;
    scales_.push_back(scale_of(like, rule.order()));
  }
}

Species Channels::of_size(Index size) const {
  if (!states_.is_in_classes(size)) return size < std::ssize(made_) ? made_[size] : -1;
  return size > limits::cluster_size ? -1 : static_cast<Id>(size - states_.classes().first + own_);
}

void Channels::add(Channel channel, std::vector<Channel>& found) const {
  channel.rate *=
      scales_[channel.rule - rules_.data()] * channel.rule->constant(channel.i, channel.j);
  if (channel.rate > 0) found.push_back(channel);
}

void Channels::add_change(std::size_t rule, Species host, std::vector<Channel>& found) const {
  const SizeRule& chosen = rules_[rule];
  const Id j = size_of(host) - chosen.before;
  if (chosen.holds(j, j) && of_size(Index{j} + chosen.after) >= 0)
    add({1, nullptr, &chosen, j, j}, found);
}

void Channels::add_splits(std::size_t rule, Id size, std::vector<Channel>& found) const {
  const SizeRule& chosen = rules_[rule];
  const Id last = std::min({size / 2, chosen.guests.high, size - chosen.hosts.low});
  for (Id i = std::max(chosen.guests.low, size - chosen.hosts.high);
       i <= last && chosen.sums.holds(size);) {
    // Past the own sizes every piece has a species, and only equal pieces have another rate.
    const bool alike = chosen.factor.is_constant() && states_.is_in_classes(i) && i < last;
    const Id span = alike ? last - i : 1;
    if (of_size(i) >= 0 && of_size(size - i) >= 0)
      add({1.0 * span, nullptr, &chosen, i, size - i, span}, found);
    i += span;
  }
}

void Channels::of_one(Species species, std::vector<Channel>& found) const {
  if (species < own_) found.insert(found.end(), singles_[species].begin(), singles_[species].end());
  for (const std::size_t rule : rules_by_order_[0]) {
    rules_[rule].kind == SizeRule::Kind::split ? add_splits(rule, size_of(species), found)
                                               : add_change(rule, species, found);
  }
}

void Channels::of_two(Species first, Species second, std::vector<Channel>& found) const {
  if (first > second) std::swap(first, second);
  if (const auto listed = second < own_ ? pairs_.find(Index{first} * own_ + second) : pairs_.end();
      listed != pairs_.end())
    found.insert(found.end(), listed->second.begin(), listed->second.end());
  for (const std::size_t rule : rules_by_order_[1]) {
    const SizeRule& chosen = rules_[rule];
    if (chosen.kind == SizeRule::Kind::change) {
      if (chosen.takes.front() == first) add_change(rule, second, found);
      if (chosen.takes.front() == second && first != second) add_change(rule, first, found);
      continue;
    }
    const Id i = size_of(first);
    const Id j = size_of(second);
    if (chosen.holds(i, j) && of_size(Index{i} + j) >= 0)
      add({i == j && first != second ? 2.0 : 1.0, nullptr, &chosen, i, j}, found);
  }
}

void Channels::of_more(Species species, std::vector<Channel>& found) const {
  if (species < own_) found.insert(found.end(), higher_[species].begin(), higher_[species].end());
  for (const std::size_t rule : rules_by_order_[2]) add_change(rule, species, found);
}

void Channels::products_of(const Channel& channel, std::vector<Species>& products) const {
  if (channel.reaction != nullptr) {
    products = channel.reaction->products;
  } else if (channel.rule->kind == SizeRule::Kind::change) {
    products = channel.rule->gives;
    products.push_back(of_size(channel.j + channel.rule->after));
  } else if (channel.rule->kind == SizeRule::Kind::join) {
    products = {of_size(channel.i + channel.j)};
  } else {
    products = {of_size(channel.i), of_size(channel.j)};
  }
}

}  // namespace mmsm
