#include "models/reactions/rules/rule_reactions.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/size_classes.h"

namespace mmsm {
namespace {

/// The pivots on each side of the nearest one that share a cluster.
constexpr Id reach = 2;

bool has_full_reach(const StateSpace& states, Id state) {
  return state - reach >= states.first_class() && state + reach + 1 < states.count();
}

/// The product over the other pivots around `centre` of the distance of `size` from each.
double distances(const StateSpace& states, Id centre, Id skipped, Index size) {
  double product = 1;
  for (Id other = centre - reach; other <= centre + reach; ++other)
    product *= other == skipped ? 1 : static_cast<double>(size - states.size_of(other));
  return product;
}

class RuleExpander {
 public:
  RuleExpander(const Context& context, const StateSpace& states)
      : context_(context), states_(states), made_(states_made(states)) {}

  void add_changes(Id place, const SizeRule& rule) {
    for (Id host = 0; host < states_.count(); ++host) {
      const Index j = Index{states_.size_of(host)} - rule.before;
      if (!rule.holds(j, j)) continue;
      std::vector<Id> reactants = rule.takes;
      reactants.push_back(host);
      add({place, static_cast<Id>(j), static_cast<Id>(j)}, std::move(reactants), rule.gives,
          {j + rule.after});
    }
  }

  void add_joins(Id place, const SizeRule& rule) {
    for (Id host = 0; host < states_.count(); ++host) {
      for (Id guest = 0; guest <= host; ++guest) {
        const Id i = states_.size_of(guest);
        const Id j = states_.size_of(host);
        // Two states of one size make all the pairs that two of different sizes would.
        if (rule.holds(i, j))
          add({place, i, j, i == j && guest != host ? 2.0 : 1.0}, {guest, host}, {},
              {Index{i} + j});
      }
    }
  }

  /// The trapezoid rule sums over the sizes of the smaller piece.
  void add_splits(Id place, const SizeRule& rule) {
    for (Id parent = 0; parent < states_.count(); ++parent) {
      const Id size = states_.size_of(parent);
      std::vector<Id> pieces{0};
      while (pieces.back() + 1 < size / 2 && !states_.is_in_classes(pieces.back() + 1))
        pieces.push_back(pieces.back() + 1);
      for (Id smaller = states_.first_class();
           smaller < parent && states_.size_of(smaller) < size / 2; ++smaller)
        pieces.push_back(states_.size_of(smaller));
      pieces.insert(pieces.end(), {size / 2, size / 2 + 1});
      for (std::size_t k = 1; k + 1 < pieces.size(); ++k) {
        const Id i = pieces[k];
        const double weight = (pieces[k + 1] - pieces[k - 1]) / 2.0;
        // The rule halves the constant of equal pieces, but not that of the sizes before them.
        if (rule.holds(i, size - i))
          add({place, i, size - i, 2 * i == size ? 2 * weight - 1 : weight}, {parent}, {},
              {i, size - i});
      }
    }
  }

  std::vector<Reaction> reactions;

 private:
  /// The products are the states `given`, and clusters of the sizes `made`.
  void add(RulePoint point, std::vector<Id> reactants, std::span<const Id> given,
           std::initializer_list<Index> made) {
    std::vector<std::pair<Index, Id>> products;
    for (const Id state : given) products.emplace_back(states_.size_of(state), state);
    for (const Index size : made) {
      const Id state = states_.is_in_classes(size) ? class_of(states_, size)
                       : size < std::ssize(made_)  ? made_[size]
                                                   : -1;
      if (state < 0) return;
      products.emplace_back(size, state);
    }
    std::ranges::sort(reactants);
    std::ranges::sort(products);
    context_.require_memory(2000.0 * static_cast<double>(reactions.size()),
                            "the reactions of the size rules");
    Reaction& reaction = reactions.emplace_back(Reaction{std::move(reactants), {}, 1, 1, {}});
    reaction.point = point;
    std::vector<Index> before;
    std::vector<Index> after;
    for (const Id state : reaction.reactants) before.push_back(states_.size_of(state));
    for (const auto& [size, state] : products) {
      after.push_back(size);
      reaction.products.push_back(state);
    }
    for (const auto& [from, to, subunits] : flows_between(before, after)) {
      for (const auto& [state, share] : two_shares(products[to])) {
        if (share > 0)
          reaction.flows.push_back({reaction.reactants[from], state, share * subunits});
      }
    }
    if (std::ranges::all_of(products, [&](auto product) { return is_exact(product); })) return;
    share_products(products, reaction);
    const Id host = reaction.reactants.back();
    if (reaction.products.back() == host && has_full_reach(states_, host))
      reaction.point.drift = static_cast<Id>(after.back() - before.back());
  }

  [[nodiscard]] bool is_exact(std::pair<Index, Id> product) const {
    return states_.size_of(product.second) == product.first;
  }

  [[nodiscard]] std::array<std::pair<Id, double>, 2> two_shares(
      std::pair<Index, Id> product) const {
    if (is_exact(product)) return {{{product.second, 1}, {product.second, 0}}};
    return between_pivots(states_, product.first);
  }

  void share_products(std::span<const std::pair<Index, Id>> products, Reaction& reaction) const {
    auto& changes = reaction.changes;
    const Id host = reaction.reactants.back();
    const auto gain = [&](Id state, double subunits) {
      if (state == host || subunits == 0) return;
      const auto found = std::ranges::find(changes, state, &std::pair<Id, double>::first);
      (found == changes.end() ? changes.emplace_back(state, 0) : *found).second += subunits;
    };
    for (const Id state : reaction.reactants) gain(state, -states_.size_of(state));
    for (const auto& [size, centre] : products) {
      if (!has_full_reach(states_, centre)) {
        for (const auto& [state, share] : two_shares({size, centre}))
          gain(state, share * static_cast<double>(size));
        continue;
      }
      for (Id state = centre - reach; state <= centre + reach; ++state) {
        const Id pivot = states_.size_of(state);
        gain(state, pivot * distances(states_, centre, state, size) /
                        distances(states_, centre, state, pivot));
      }
    }
    // What a large host keeps of itself would be lost to rounding.
    double others = 0;
    for (const auto& change : changes) others += change.second;
    changes.emplace_back(host, -others);
  }

  const Context& context_;
  const StateSpace& states_;
  std::vector<Id> made_;
};

}  // namespace

std::vector<Reaction> reactions_of_rules(const Context& context, const StateSpace& states,
                                         std::span<const SizeRule> rules) {
  constexpr std::array adders{&RuleExpander::add_changes, &RuleExpander::add_joins,
                              &RuleExpander::add_splits};
  RuleExpander expander(context, states);
  for (Id place = 0; place < std::ssize(rules); ++place)
    (expander.*adders.at(static_cast<std::size_t>(rules[place].kind)))(place, rules[place]);
  std::ranges::stable_sort(expander.reactions, {}, [](const Reaction& reaction) {
    return std::tie(reaction.reactants.back(), reaction.reactants);
  });
  return std::move(expander.reactions);
}

void set_rule_constants(std::span<const SizeRule> rules, std::span<Reaction> reactions) {
  for (Reaction& reaction : reactions) {
    const RulePoint& point = reaction.point;
    if (point.rule < 0) continue;
    const SizeRule& rule = rules[point.rule];
    reaction.events = rule.error > 0 ? 1 / (rule.error * rule.error) : 1;
    reaction.set_constant(point.weight * rule.constant(point.i, point.j));
    reaction.slopes = rule.slopes;
  }
}

std::array<std::pair<Id, double>, 5> ripple_damping(const StateSpace& states, Id state) {
  const auto divisor = [&](Id pivot) {
    return distances(states, state, pivot, states.size_of(pivot));
  };
  const double span = states.size_of(state + 1) - states.size_of(state - 1);
  std::array<std::pair<Id, double>, 5> changes;
  for (Id pivot = state - reach; pivot <= state + reach; ++pivot) {
    changes[pivot - state + reach] = {
        pivot, -divisor(state) / divisor(pivot) * states.size_of(pivot) / span};
  }
  return changes;
}

}  // namespace mmsm
