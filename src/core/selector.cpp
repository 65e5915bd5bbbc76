#include "core/selector.h"

#include <algorithm>
#include <map>
#include <set>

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

/// A label without a shape stands for all of its shapes.
std::vector<Id> shapes_of(const StateSpace& states, Id size, std::string_view selector) {
  std::vector<Id> ids = sizes_between(states, size, size);
  std::erase_if(ids, [&](Id id) {
    const std::string label = states.label(id);
    return label != selector &&
           label.substr(0, label.size() - shape_suffix(label).size()) != selector;
  });
  return ids;
}

std::vector<Id> matches(const StateSpace& states, std::string_view selector) {
  const State state = parse_label(selector);
  const Index halves = states.descriptors().shape_place() > 0 ? std::ssize(shape_count_names) : 0;
  if (!shape_suffix(selector).empty() && (halves == 0 || state.size() == 1)) {
    fail(Fault::bad_argument,
         "{} names a shape, which takes a whole label and runs tracked with --states shape",
         excerpt(selector));
  }
  if (state.size() == 1) return sizes_between(states, state[0], state[0]);
  if (!state.empty()) {
    if (std::ssize(state) != 1 + states.descriptors().width() - halves) {
      fail(Fault::bad_argument, "the label {} has {} numbers, but labels here have {}, as in {}",
           excerpt(selector), state.size(), 1 + states.descriptors().width() - halves,
           states.label(states.count() - 1));
    }
    if (halves > 0) return shapes_of(states, state[0], selector);
    const Id id = states.find(state);
    return id < 0 ? std::vector<Id>{} : std::vector<Id>{id};
  }
  const std::vector<std::string_view> ends = split(selector, '-');
  if (ends.size() == 2) {
    const State low = parse_label(ends[0]);
    const std::optional<Index> high = parse_whole(ends[1].substr(ends[1].starts_with('n') ? 1 : 0));
    if (low.size() == 1 && high && *high >= low[0]) return sizes_between(states, low[0], *high);
  }
  fail(Fault::bad_argument,
       "{} is not a selector; give a label (n12_30), a size (n12) or a rising range (n56-60)",
       excerpt(selector));
}

/// What a user who named an absent state may have meant.
std::string nearby(const StateSpace& states, std::string_view selector) {
  const State state = parse_label(selector);
  if (!state.empty()) {
    const std::vector<Id> same_size = sizes_between(states, state[0], state[0]);
    if (!same_size.empty()) return "the states of that size are " + states.labels(same_size);
  }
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
  return states.label(state);
}

}  // namespace mmsm
