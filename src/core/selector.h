#pragma once

#include <cmath>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/context.h"
#include "core/states.h"

namespace mmsm {

/// The states that one selector names, in increasing order.
struct Selection {
  std::string name;
  std::vector<Id> states;
  /// What each one's mass is multiplied by. Empty counts all of it.
  std::vector<double> shares = {};

  template <class Mass>
  [[nodiscard]] double sum_of(const Mass& mass_of) const {
    double total = 0;
    for (std::size_t k = 0; k < states.size(); ++k)
      total += shares.empty() ? mass_of(states[k]) : shares[k] * mass_of(states[k]);
    return total;
  }
  [[nodiscard]] double sum(std::span<const double> by_state) const {
    return sum_of([&](Id state) { return by_state[state]; });
  }
};

/// What a selector that goes by the size alone makes of a cluster's mass.
struct SizeWeight {
  CountRange sizes;
  /// Of the size.
  int power = 0;

  [[nodiscard]] double at(Id size) const { return sizes.holds(size) ? std::pow(size, power) : 0; }
};

/// Nothing for a selector that asks for more than the size.
std::optional<SizeWeight> size_weight(const StateSpace& states, std::string_view selector);

/// What a signal makes of the mass of a cluster in a size class, by its exact size.
std::function<double(Id)> weight_of_large(const StateSpace& states, std::string_view signal);

/// One selection per item of a comma-separated list of labels (`n12_30`), sizes (`n12`), ranges
/// (`n56-60`), compositions (`A6_B6`), types (`A`, its free subunits) and sums over all sizes
/// (`bound`, `scattering`, `number`), or of signals made of those. `sizes` and `states`
/// stand for all that there are. An item that matches nothing gives an empty selection and a
/// warning, since zero is its true yield.
std::vector<Selection> select_columns(const Context& context, const StateSpace& states,
                                      std::string_view list);

/// The union of a list of selectors. An item that matches nothing is an error about `role`. A
/// size class is in it if its pivot is, or if it holds a whole item.
std::vector<Id> select_set(const StateSpace& states, std::string_view list, std::string_view role);
/// The same, with the share of each size class that lies in it.
Selection select_union(const StateSpace& states, const std::string& list, std::string_view role);

/// A table of the columns that `list` selects, less the last size classes if those are empty.
Table without_empty_classes(const Table& table, const StateSpace& states, std::string_view list);

/// The same list, with its size in place of each label that matches none of these states. A model
/// may take several labels for one state.
std::string nearest_states(const StateSpace& states, std::string_view list);

/// Whether a list of selectors tells the types of subunit apart.
bool names_types(const StateSpace& states, std::string_view list);

/// The share of the mass in clusters of more than `size` subunits.
double share_above(const StateSpace& states, std::span<const double> mass, Id size);

/// The fullest state of the largest size that holds at least 5% of the mass outside monomers, or
/// -1 if monomers hold all of it.
Id largest_populated_state(const StateSpace& states, std::span<const double> mass);

/// `given`, or if that is empty the label of the largest populated state. Fails if there is none.
std::string target_or_default(const StateSpace& states, const std::string& given,
                              std::span<const double> mass);

}  // namespace mmsm
