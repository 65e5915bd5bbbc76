#pragma once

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
  /// The share of each one's mass that counts. Empty counts all of it.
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

/// One selection per item of a comma-separated list of labels (`n12_30`), sizes (`n12`), ranges
/// (`n56-60`), compositions (`A6_B6`) and types (`A`, its free subunits). `sizes` and `states`
/// stand for all that there are. An item that matches nothing gives an empty selection and a
/// warning, since zero is its true yield.
std::vector<Selection> select_columns(const Context& context, const StateSpace& states,
                                      std::string_view list);

/// The union of a list of selectors. An item that matches nothing is an error about `role`.
std::vector<Id> select_set(const StateSpace& states, std::string_view list, std::string_view role);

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
