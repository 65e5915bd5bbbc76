#include "core/selector.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/formula.h"
#include "core/labels.h"
#include "core/signal_terms.h"
#include "core/size_classes.h"
#include "core/text.h"

namespace mmsm {
namespace {

std::vector<Id> sizes_between(const StateSpace& states, Index low, Index high) {
  std::vector<Id> ids;
  for (Id id = 0; id < states.first_class(); ++id) {
    if (states.size_of(id) >= low && states.size_of(id) <= high) ids.push_back(id);
  }
  return ids;
}

std::optional<SizeWeight> sum_named(const StateSpace& states, std::string_view name) {
  if (std::ranges::count(states.type_names(), name) > 0) return {};
  if (name == "bound") return SizeWeight{{2}, 0};
  if (name == "scattering") return SizeWeight{{1}, 1};
  if (name == "number") return SizeWeight{{1}, -1};
  return {};
}

StatePattern pattern_of(const StateSpace& states, std::string_view selector) {
  if (const auto sum = sum_named(states, selector)) return {sum->sizes, {}, {}};
  if (std::ranges::count(states.type_names(), as_label_word(selector)) > 0)
    return {{1, 1}, {}, {{std::string(selector), {1, 1}}}};
  const std::optional<StatePattern> pattern = parse_pattern(selector);
  if (!pattern || (!pattern->types.empty() && states.type_names().empty())) {
    fail(Fault::bad_argument,
         "{} is not a selector; give a label (n12_30), a size (n12) or a rising range (n56-60){}",
         excerpt(selector),
         states.type_names().empty()
             ? ""
             : fmt::format(", a composition ({}), or for free subunits one of the types {}",
                           type_term(states.type_names().front(), 6), listed(states.type_names())));
  }
  // The composition may follow as plain numbers too.
  const Index given = std::ssize(pattern->numbers);
  const Descriptors& descriptors = states.descriptors();
  const Index shown = descriptors.shown_counts();
  if (!pattern->shape.empty() && descriptors.shape_place() == 0) {
    fail(Fault::bad_argument, "{} names a shape, which takes runs tracked with `states = shape`",
         excerpt(selector));
  }
  if (given > 0 && given != shown && given != shown + std::ssize(descriptors.types)) {
    fail(Fault::bad_argument, "the label {} has {} numbers, but labels here have {}, as in {}",
         excerpt(selector), 1 + given, 1 + shown, states.label(states.count() - 1));
  }
  return *pattern;
}

std::vector<Id> matches(const StateSpace& states, std::string_view selector) {
  if (selector.ends_with(fresh_ending)) {
    std::vector<Id> ids =
        matches(states, selector.substr(0, selector.size() - fresh_ending.size()));
    std::erase_if(ids, [&](Id id) { return !states.is_fresh(id); });
    return ids;
  }
  const StatePattern pattern = pattern_of(states, selector);
  std::vector<Id> ids = sizes_between(states, pattern.sizes.low, pattern.sizes.high);
  const Descriptors& descriptors = states.descriptors();
  std::erase_if(ids, [&](Id id) {
    State numbers(states[id].begin() + 1, states[id].begin() + 1 + descriptors.shown_counts());
    for (const Id number : states.composition(id)) numbers.push_back(number);
    return !std::equal(pattern.numbers.begin(), pattern.numbers.end(), numbers.begin()) ||
           (!pattern.shape.empty() && !states.shown_label(id).ends_with(pattern.shape));
  });
  const Index largest =
      std::ranges::find(descriptors.counts, largest_count_name) - descriptors.counts.begin();
  for (const auto& term : pattern.types) {
    const Index place = term.first == largest_term && largest < std::ssize(descriptors.counts)
                            ? largest
                            : std::ssize(descriptors.counts) + states.type_named(term.first);
    std::erase_if(ids, [&](Id id) { return !term.second.holds(states[id][1 + place]); });
  }
  return ids;
}

Selection selection_of(const StateSpace& states, std::string_view selector) {
  Selection selection{std::string(selector), matches(states, selector)};
  const std::optional<SizeWeight> weight = size_weight(states, selector);
  if (!weight || (weight->power == 0 && !states.is_in_classes(weight->sizes.high)))
    return selection;
  for (const Id state : selection.states)
    selection.shares.push_back(weight->at(states.size_of(state)));
  for (Id state = states.first_class(); state < states.count(); ++state) {
    const double share = share_within(states, state, weight->sizes);
    if (share == 0) continue;
    selection.states.push_back(state);
    selection.shares.push_back(share * std::pow(states.size_of(state), weight->power));
  }
  return selection;
}

Formula weight_of(const SignalTerm& term) {
  try {
    return Formula(std::string(term.weight));
  } catch (const Error& error) {
    fail(Fault::bad_argument, "the weight of {}: {}", excerpt(term.selector), error.what());
  }
}

bool is_plain(const std::vector<SignalTerm>& terms) {
  return terms.size() == 1 && terms.front().weight.empty();
}

/// What a user who named an absent state may have meant.
std::string nearby(const StateSpace& states, std::string_view selector) {
  if (selector.ends_with(fresh_ending)) selector.remove_suffix(fresh_ending.size());
  const CountRange sizes = pattern_of(states, selector).sizes;
  const std::vector<Id> same_size = sizes_between(states, sizes.low, sizes.low);
  if (!same_size.empty()) return "the states of that size are " + states.labels(same_size);
  const Id largest = states.largest_size();
  return "the largest states are " + states.labels(sizes_between(states, largest, largest));
}

Selection signal_of(const Context& context, const StateSpace& states, std::string_view signal) {
  const std::vector<SignalTerm> terms = terms_of(signal);
  std::map<Id, double> weights;
  for (const SignalTerm& term : terms) {
    Selection selection = selection_of(states, term.selector);
    if (selection.states.empty()) {
      context.warn("no state matches {}, so its yield is 0; {}", term.selector,
                   nearby(states, term.selector));
    }
    if (is_plain(terms)) return selection;
    const Formula formula = weight_of(term);
    for (std::size_t k = 0; k < selection.states.size(); ++k) {
      const Id size = states.size_of(selection.states[k]);
      const double weight = formula(size, size);
      if (!std::isfinite(weight))
        fail(Fault::bad_argument, "the weight {} is {} at the size {}", excerpt(term.weight),
             weight, size);
      weights[selection.states[k]] += weight * (selection.shares.empty() ? 1 : selection.shares[k]);
    }
  }
  Selection sum{std::string(signal), {}};
  for (const auto& [state, weight] : weights) {
    sum.states.push_back(state);
    sum.shares.push_back(weight);
  }
  return sum;
}

}  // namespace

std::function<double(Id)> weight_of_large(const StateSpace& states, std::string_view signal) {
  std::vector<std::pair<SizeWeight, Formula>> terms;
  for (const SignalTerm& term : terms_of(signal)) {
    if (const auto weight = size_weight(states, term.selector))
      terms.emplace_back(*weight, weight_of(term));
  }
  return [terms = std::move(terms)](Id size) {
    double sum = 0;
    for (const auto& [selector, formula] : terms)
      sum += selector.sizes.holds(size) ? selector.at(size) * formula(size, size) : 0;
    return sum;
  };
}

std::optional<SizeWeight> size_weight(const StateSpace& states, std::string_view selector) {
  if (const auto sum = sum_named(states, selector)) return sum;
  if (selector.ends_with(fresh_ending)) return {};
  const StatePattern pattern = pattern_of(states, selector);
  if (!pattern.numbers.empty() || !pattern.types.empty() || !pattern.shape.empty()) return {};
  const CountRange sizes = pattern.sizes;
  const bool open = states.has_classes() && sizes.low < sizes.high &&
                    sizes.high == states.classes().box &&
                    sizes != sizes_of_class(states, class_of(states, sizes.low));
  return SizeWeight{open ? CountRange{sizes.low} : sizes};
}

std::vector<Selection> select_columns(const Context& context, const StateSpace& states,
                                      std::string_view list) {
  std::vector<Selection> columns;
  std::set<std::string> taken;
  const auto add = [&](Selection column) {
    if (taken.insert(column.name).second) columns.push_back(std::move(column));
  };
  for (const std::string_view item : signals_in(list)) {
    if (item != "states" && item != "sizes") {
      add(signal_of(context, states, item));
      continue;
    }
    std::map<Id, std::vector<Id>> by_size;
    for (Id id = 0; id < states.first_class(); ++id) {
      if (states.is_in_classes(states.size_of(id))) continue;
      if (item == "states") {
        add({states.label(id), {id}});
      } else {
        by_size[states.size_of(id)].push_back(id);
      }
    }
    for (auto& [size, ids] : by_size) add({size_label({size, size}), std::move(ids)});
    for (Id id = states.first_class(); id < states.count(); ++id)
      add(selection_of(states, states.label(id)));
  }
  return columns;
}

std::vector<Id> select_set(const StateSpace& states, std::string_view list, std::string_view role) {
  std::set<Id> all;
  for (const std::string_view item : split(list, ',')) {
    std::vector<Id> ids = matches(states, item);
    if (const auto weight = size_weight(states, item); weight && weight->power != 0) {
      fail(Fault::bad_argument, "{} is a sum over all sizes, so it cannot be the {}", item, role);
    } else if (weight && states.is_in_classes(weight->sizes.high)) {
      const std::size_t before = ids.size();
      for (Id id = states.first_class(); id < states.count(); ++id) {
        if (weight->sizes.holds(states.size_of(id))) ids.push_back(id);
      }
      if (ids.size() == before) ids.push_back(class_of(states, weight->sizes.low));
    }
    if (ids.empty()) {
      fail(Fault::bad_argument, "the {} {} matches no state; {}", role, item, nearby(states, item));
    }
    all.insert(ids.begin(), ids.end());
  }
  return {all.begin(), all.end()};
}

Selection select_union(const StateSpace& states, const std::string& list, std::string_view role) {
  Selection all{list, select_set(states, list, role)};
  if (all.states.back() < states.first_class()) return all;
  std::map<Id, double> shares;
  for (const Selection& column : select_columns(Context(), states, list)) {
    for (std::size_t k = 0; k < column.states.size(); ++k)
      shares[column.states[k]] += column.shares.empty() ? 1 : column.shares[k];
  }
  all.states.clear();
  for (const auto& [state, share] : shares) {
    all.states.push_back(state);
    all.shares.push_back(std::min(1.0, share));
  }
  return all;
}

Table without_empty_classes(const Table& table, const StateSpace& states, std::string_view list) {
  constexpr double trace = 1e-12;
  const std::vector<std::string_view> items = split(list, ',');
  std::set<std::string> empty;
  for (Id id = states.count() - 1; id >= states.first_class(); --id) {
    const std::string label = states.label(id);
    if (!table.has_column(label) || std::ranges::count(items, label) > 0) continue;
    if (std::ranges::any_of(table.reals(label), [](double mass) { return mass > trace; })) break;
    empty.insert(label);
  }
  Table kept;
  for (const Table::Column& column : table.columns()) {
    if (!empty.contains(column.name)) kept.add_column(column.name, column.values);
  }
  return kept;
}

std::string nearest_states(const StateSpace& states, std::string_view list) {
  std::string nearest;
  for (const std::string_view item : split(list, ',')) {
    const std::optional<StatePattern> pattern = parse_pattern(item);
    const bool absent = pattern && !pattern->numbers.empty() && matches(states, item).empty();
    nearest += nearest.empty() ? "" : ",";
    nearest += absent ? item.substr(0, item.find('_')) : item;
  }
  return nearest;
}

bool names_types(const StateSpace& states, std::string_view list) {
  return !list.empty() && std::ranges::any_of(plain_selectors(list), [&](std::string_view item) {
    const StatePattern pattern = pattern_of(states, item);
    return !pattern.types.empty() ||
           std::ssize(pattern.numbers) > states.descriptors().shown_counts();
  });
}

double share_above(const StateSpace& states, std::span<const double> mass, Id size) {
  double above = 0;
  double total = 0;
  for (Id state = 0; state < states.count(); ++state) {
    above += states.size_of(state) > size ? mass[state] : 0;
    total += mass[state];
  }
  return above / total;
}

Id largest_populated_state(const StateSpace& states, std::span<const double> mass) {
  std::map<Id, double> by_size;
  double assembled = 0;
  for (Id id = 0; id < states.count(); ++id) {
    if (states.size_of(id) == 1 || mass[id] <= 0) continue;
    by_size[states.size_of(id)] += mass[id];
    assembled += mass[id];
  }
  if (by_size.empty()) return -1;
  // Where the mass is spread over very many sizes, none may reach 5%.
  double fullest = 0;
  for (const auto& entry : by_size) fullest = std::max(fullest, entry.second);
  Id size = 0;
  for (const auto& entry : by_size) {
    if (entry.second >= std::min(0.05 * assembled, fullest)) size = entry.first;
  }
  if (states.is_in_classes(size)) return class_of(states, size);
  const std::vector<Id> ids = sizes_between(states, size, size);
  return *std::max_element(ids.begin(), ids.end(), [&](Id a, Id b) { return mass[a] < mass[b]; });
}

std::string target_or_default(const StateSpace& states, const std::string& given,
                              std::span<const double> mass) {
  if (!given.empty()) return given;
  const Id state = mass.empty() ? -1 : largest_populated_state(states, mass);
  if (state < 0) fail(Fault::bad_argument, "no cluster is known to hold mass, so name the target");
  return states.shown_label(state);
}

}  // namespace mmsm
