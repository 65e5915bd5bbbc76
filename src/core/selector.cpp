#include "core/selector.h"

#include <algorithm>
#include <map>
#include <set>

#include "core/labels.h"
#include "core/text.h"

namespace mmsm {
namespace {

std::vector<Id> sizes_between(const StateSpace& states, Index low, Index high) {
  std::vector<Id> ids;
  for (Id id = 0; id < states.count(); ++id) {
    if (states.size_of(id) >= low && states.size_of(id) <= high) ids.push_back(id);
  }
  return ids;
}

StatePattern pattern_of(const StateSpace& states, std::string_view selector) {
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

/// What a user who named an absent state may have meant.
std::string nearby(const StateSpace& states, std::string_view selector) {
  if (selector.ends_with(fresh_ending)) selector.remove_suffix(fresh_ending.size());
  const CountRange sizes = pattern_of(states, selector).sizes;
  const std::vector<Id> same_size = sizes_between(states, sizes.low, sizes.low);
  if (!same_size.empty()) return "the states of that size are " + states.labels(same_size);
  const Id largest = states.largest_size();
  return "the largest states are " + states.labels(sizes_between(states, largest, largest));
}

}  // namespace

std::vector<Selection> select_columns(const Context& context, const StateSpace& states,
                                      std::string_view list) {
  std::vector<Selection> columns;
  std::set<std::string> taken;
  const auto add = [&](std::string name, std::vector<Id> ids) {
    if (taken.insert(name).second) columns.push_back({std::move(name), std::move(ids)});
  };
  for (const std::string_view item : split(list, ',')) {
    if (item == "states") {
      for (Id id = 0; id < states.count(); ++id) add(states.label(id), {id});
    } else if (item == "sizes") {
      std::map<Id, std::vector<Id>> by_size;
      for (Id id = 0; id < states.count(); ++id) by_size[states.size_of(id)].push_back(id);
      for (auto& [size, ids] : by_size) add(fmt::format("n{}", size), std::move(ids));
    } else {
      std::vector<Id> ids = matches(states, item);
      if (ids.empty()) {
        context.warn("no state matches {}, so its yield is 0; {}", item, nearby(states, item));
      }
      add(std::string(item), std::move(ids));
    }
  }
  return columns;
}

std::vector<Id> select_set(const StateSpace& states, std::string_view list, std::string_view role) {
  std::set<Id> all;
  for (const std::string_view item : split(list, ',')) {
    const std::vector<Id> ids = matches(states, item);
    if (ids.empty()) {
      fail(Fault::bad_argument, "the {} {} matches no state; {}", role, item, nearby(states, item));
    }
    all.insert(ids.begin(), ids.end());
  }
  return {all.begin(), all.end()};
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
  return !list.empty() && std::ranges::any_of(split(list, ','), [&](std::string_view item) {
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
