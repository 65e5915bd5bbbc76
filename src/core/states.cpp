#include "core/states.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/error.h"
#include "core/labels.h"
#include "core/limits.h"
#include "core/size_classes.h"
#include "core/text.h"

namespace mmsm {
namespace {

Index position_of(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) - names.begin();
}

/// Where each descriptor of `part` stands in a state of `whole`.
std::vector<Index> placement(const Descriptors& part, const Descriptors& whole) {
  // Names differ between formats (rule "E-E", rule "4-4", column "bonds"), so they decide the
  // order only when both sides use the same ones.
  const bool by_name =
      std::is_permutation(part.counts.begin(), part.counts.end(), whole.counts.begin());
  std::vector<Index> places;
  for (Index i = 0; i < std::ssize(part.counts); ++i) {
    const bool moved = by_name && part.counts != whole.counts;
    places.push_back(1 + (moved ? position_of(whole.counts, part.counts[i]) : i));
  }
  for (const std::string& type :
       are_named(whole.types) ? marked_as_named(part.types) : part.types) {
    places.push_back(1 + std::ssize(whole.counts) + position_of(whole.types, type));
  }
  return places;
}

std::string described(const Descriptors& descriptors) {
  std::vector<std::string> items{"size"};
  items.insert(items.end(), descriptors.counts.begin(), descriptors.counts.end());
  if (descriptors.shape_place() > 0) {
    items.pop_back();
    items.back() = "shape";
  }
  if (!descriptors.types.empty()) items.emplace_back("composition");
  return listed(items);
}

}  // namespace

std::size_t IdsHash::operator()(const std::vector<Id>& ids) const noexcept {
  std::uint64_t hash = 0;
  for (const Id id : ids) hash = (hash + static_cast<std::uint32_t>(id) + 1) * 0x9E3779B97F4A7C15;
  return hash ^ (hash >> 32U);
}

StateSpace::StateSpace(Descriptors descriptors)
    : descriptors_(std::move(descriptors)), type_names_(short_type_names(descriptors_.types)) {
  if (descriptors_.width() > limits::descriptors) {
    fail(Fault::limit, "a state would hold {} numbers beside its size, but the limit is {}",
         descriptors_.width(), limits::descriptors);
  }
}

Id StateSpace::intern(const State& state) {
  if (const Id known = find(state); known >= 0) return known;
  if (count() >= limits::states) {
    fail(Fault::limit, "there are over {} states; describe clusters by fewer numbers",
         limits::states);
  }
  ids_.emplace(state, count());
  states_.push_back(state);
  sizes_.push_back(state.front());
  return count() - 1;
}

Id StateSpace::add_fresh(const State& state) {
  fresh_.resize(count(), 0);
  fresh_.push_back(1);
  states_.push_back(state);
  sizes_.push_back(state.front());
  return count() - 1;
}

void StateSpace::add_classes(SizeClasses classes) {
  classes_ = classes;
  State state(1 + descriptors_.width(), 0);
  for (Index pivot = classes.first; pivot <= limits::cluster_size; ++class_count_) {
    state[0] = sizes_.emplace_back(static_cast<Id>(pivot));
    states_.push_back(state);
    pivot += std::max<Index>(
        1, std::llround(classes.widening * static_cast<double>(pivot - classes.first + 1)));
  }
}

Id StateSpace::find(const State& state) const {
  const auto found = ids_.find(state);
  return found == ids_.end() ? -1 : found->second;
}

Id StateSpace::largest_size() const {
  return sizes_.empty() ? 0 : *std::max_element(sizes_.begin(), sizes_.end() - class_count_);
}

State StateSpace::makeup(Id id) const {
  State state{sizes_[id]};
  for (const Id number : composition(id)) state.push_back(number);
  return state;
}

bool StateSpace::one_per_makeup() const {
  std::set<State> makeups;
  for (Id id = 0; id < first_class(); ++id) makeups.insert(makeup(id));
  return makeups.size() == ids_.size();
}

Id StateSpace::type_named(std::string_view name) const {
  const Index place = position_of(type_names_, as_label_word(name));
  if (place < std::ssize(type_names_)) return static_cast<Id>(place);
  if (type_names_.empty()) {
    fail(Fault::bad_argument,
         "there is no type {}, as the runs were tracked without `composition`, or the model takes "
         "their types for alike",
         excerpt(name));
  }
  fail(Fault::bad_argument, "no run holds the type {}; the types are {}", excerpt(name),
       listed(type_names_, 100));
}

std::vector<double> StateSpace::mass_by_type(std::span<const double> mass) const {
  std::vector<double> totals(type_names_.size(), 0.0);
  for (Id id = 0; id < count(); ++id) {
    for (std::size_t type = 0; type < totals.size(); ++type)
      totals[type] += mass[id] * composition(id)[type] / sizes_[id];
  }
  return totals;
}

std::vector<Id> StateSpace::monomers() const {
  std::vector<Id> ids;
  for (Id id = 0; id < count(); ++id) {
    if (sizes_[id] == 1) ids.push_back(id);
  }
  return ids;
}

Index StateSpace::bonds_of(Id id) const {
  Index total = 0;
  for (Index place = descriptors_.bond_counts(); place > 0; --place) total += states_[id][place];
  return total;
}

std::string StateSpace::label(Id id) const {
  return is_fresh(id) ? shown_label(id) + std::string(fresh_ending) : shown_label(id);
}

std::string StateSpace::shown_label(Id id) const {
  if (id >= first_class()) return size_label(sizes_of_class(*this, id));
  std::string text = fmt::format("n{}", sizes_[id]);
  for (Index place = 1; place <= descriptors_.shown_counts(); ++place)
    text += fmt::format("_{}", states_[id][place]);
  for (std::size_t type = 0; type < type_names_.size(); ++type) {
    const Id number = composition(id)[type];
    if (!are_named(descriptors_.types)) {
      text += fmt::format("_{}", number);
    } else if (number > 0) {
      text += fmt::format("_{}", type_term(type_names_[type], number));
    }
  }
  std::string shape;
  const Index place = descriptors_.shape_place();
  for (Index k = place; place > 0 && k <= place + 1; ++k) {
    for (int shift = shape_bits / 2 - 5; shift >= 0; shift -= 5)
      shape += shape_digits[states_[id][k] >> shift & 31];
  }
  return shape.find_first_not_of('0') == std::string::npos ? text : text + "_s" + shape;
}

std::string_view StateSpace::graph(Id id) const {
  return id < std::ssize(graphs_) ? graphs_[id] : std::string_view();
}

void StateSpace::set_graph(Id id, std::string_view graph) {
  if (graph.empty()) return;
  if (id >= std::ssize(graphs_)) graphs_.resize(id + 1);
  graphs_[id] = graph;
}

std::string StateSpace::labels(std::span<const Id> ids) const {
  std::vector<std::string> items;
  for (const Id id : ids) items.push_back(label(id));
  return listed(items);
}

Table StateSpace::table() const {
  Table result{{"state", Table::Texts{}}, {"size", Table::Integers{}}};
  for (Id id = 0; id < count(); ++id) result.add_row({label(id), size_of(id)});
  if (descriptors_.shape_place() == 0) return result;
  Table::Texts graphs = graphs_;
  graphs.resize(count());
  result.add_column("graph", std::move(graphs));
  return result;
}

UnitedStates unite(const std::vector<const StateSpace*>& parts,
                   const std::vector<std::string>& names) {
  Descriptors whole = parts.front()->descriptors();
  const bool named = std::ranges::any_of(
      parts, [](const StateSpace* part) { return are_named(part->descriptors().types); });
  std::set<std::string> types;
  for (Index part = 0; part < std::ssize(parts); ++part) {
    const Descriptors& descriptors = parts[part]->descriptors();
    // A shape goes by the places of the rules, so those cannot be matched by name.
    const bool reordered = descriptors.counts != whole.counts &&
                           std::is_permutation(descriptors.counts.begin(), descriptors.counts.end(),
                                               whole.counts.begin(), whole.counts.end());
    const auto on_templates = [](const Descriptors& any) {
      return std::count(any.counts.begin(), any.counts.end(), largest_count_name);
    };
    if (descriptors.counts.size() != whole.counts.size() ||
        descriptors.types.empty() != whole.types.empty() ||
        descriptors.shape_place() != whole.shape_place() ||
        (descriptors.shape_place() > 0 && reordered) ||
        on_templates(descriptors) != on_templates(whole)) {
      fail(Fault::bad_input,
           "{} describes a cluster by {}, but {} by {}; track all runs with the same rules",
           names.front(), described(whole), names[part], described(descriptors));
    }
    for (const std::string& type : named ? marked_as_named(descriptors.types) : descriptors.types)
      types.insert(type);
  }
  whole.types.assign(types.begin(), types.end());

  std::vector<std::vector<State>> converted(parts.size());
  std::set<State> sorted;
  for (Index part = 0; part < std::ssize(parts); ++part) {
    const StateSpace& space = *parts[part];
    const std::vector<Index> places = placement(space.descriptors(), whole);
    for (Id id = 0; id < space.count(); ++id) {
      State state(1 + whole.width(), 0);
      state[0] = space.size_of(id);
      for (Index i = 0; i < std::ssize(places); ++i) state[places[i]] = space[id][1 + i];
      sorted.insert(state);
      converted[part].push_back(std::move(state));
    }
  }

  UnitedStates united{StateSpace(whole), {}};
  for (const State& state : sorted) united.states.intern(state);
  for (const std::vector<State>& states : converted) {
    std::vector<Id>& numbers = united.renumbering.emplace_back();
    for (const State& state : states) numbers.push_back(united.states.find(state));
  }
  for (Index part = 0; part < std::ssize(parts) && whole.shape_place() > 0; ++part) {
    for (Id id = 0; id < parts[part]->count(); ++id)
      united.states.set_graph(united.renumbering[part][id], parts[part]->graph(id));
  }
  return united;
}

}  // namespace mmsm
