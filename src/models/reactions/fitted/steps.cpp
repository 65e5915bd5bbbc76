#include "models/reactions/fitted/steps.h"

#include <algorithm>
#include <map>
#include <set>

namespace mmsm {
namespace {

/// The fit's time and memory grow faster than these.
constexpr Index most_seen_groups = 2000;
constexpr Index most_steps = 12000;
/// A group needs this many windows to have a fresh state.
constexpr double fewest_settling_windows = 20;

/// A fresh state is a guest only if its group was one this often, as fewer would not tell the twins
/// apart. A group is a guest only with this share of the windows of its makeup's commonest.
constexpr double fresh_guests = 50;
constexpr double guest_share = 0.1;

/// Lists the steps of a network whose states are in place.
class StepLister {
 public:
  StepLister(const StepNetwork& network, const Lineages& lineages)
      : network_(network), meetings_(network.grouping.groups.size(), 0.0) {
    const Grouping& grouping = network.grouping;
    for (Id state = 0; state < network.own_states; ++state)
      by_makeup_[network.group(state).makeup].push_back(state);
    for (const RunLineages& run : lineages.runs) {
      for (const Meeting& meeting : run.meetings) {
        const Id guest = grouping.group_of[run.visits[meeting.guest].state];
        ++meetings_[guest];
        seen_pairs_.emplace(
            grouping.groups[guest].makeup,
            grouping.groups[grouping.group_of[run.visits[meeting.host].state]].makeup);
      }
    }
  }

  /// Two makeups that were never seen to meet join only if the guest is a monomer, or if it and
  /// the product are within these sizes.
  [[nodiscard]] std::vector<Step> steps(Id largest_guest, Id largest_product) const {
    std::vector<Step> all;
    for (const auto& [product, states] : by_makeup_) {
      const std::size_t before = all.size();
      for (const auto& [guest, guests] : by_makeup_) {
        if (2 * guest[0] > product[0]) break;
        const auto host = by_makeup_.find(combined(product, guest, -1));
        if (host == by_makeup_.end() || host->first < guest) continue;
        if (guest[0] == 1 || (guest[0] <= largest_guest && product[0] <= largest_product) ||
            all.size() == before || seen_pairs_.contains({guest, host->first}))
          add_joins(guests, host->second, states, all);
      }
      for (const Id first : states) {
        for (Id second = first + 1; second <= states.back(); ++second)
          all.push_back({-1, second, first});
      }
    }
    return all;
  }

  [[nodiscard]] std::vector<Id> guests(Id largest) const {
    std::vector<Id> all;
    for (const auto& [makeup, states] : by_makeup_) {
      for (const Id state : states) {
        if (makeup[0] <= largest && (network_.growth.is_coarse() || is_guest(state, states)))
          all.push_back(state);
      }
    }
    return all;
  }

 private:
  [[nodiscard]] bool is_guest(Id state, std::span<const Id> alike) const {
    double most = 0;
    for (const Id other : alike) most = std::max(most, network_.group(other).windows);
    return (!network_.states.is_fresh(state) ||
            meetings_[network_.group_of_state[state]] >= fresh_guests) &&
           (network_.group(state).windows >= guest_share * most ||
            network_.states.size_of(state) == 1);
  }

  void add_joins(std::span<const Id> guests, std::span<const Id> hosts,
                 std::span<const Id> products, std::vector<Step>& all) const {
    double most_bonds = -infinity;
    for (const Id product : products)
      most_bonds = std::max(most_bonds, network_.group(product).total_bonds());
    for (const Id guest : guests) {
      if (!is_guest(guest, guests)) continue;
      for (const Id host : hosts) {
        if (host < guest && is_guest(host, hosts)) continue;
        const double before =
            network_.group(guest).total_bonds() + network_.group(host).total_bonds();
        const std::size_t first = all.size();
        double total = 0;
        for (const Id product : products) {
          const Group& group = network_.group(product);
          // A join makes at least one bond, but the bonds here are means.
          if (group.total_bonds() < std::min(before + 0.4, most_bonds)) continue;
          const double share = (group.entries + 1) / (network_.has_twin(product) ? 2 : 1);
          all.push_back({guest, host, product, share});
          total += share;
        }
        for (Step& step : std::span(all).subspan(first)) step.share /= total;
      }
    }
  }

  const StepNetwork& network_;
  /// By group, as the guest.
  std::vector<double> meetings_;
  std::map<State, std::vector<Id>> by_makeup_;
  std::set<std::pair<State, State>> seen_pairs_;
};

/// A cluster settles by closing a ring of bonds, so a chain has no fresh state. Nor has one that
/// is closed.
bool can_settle(const Group& group) {
  return !group.closed && group.size() >= 2 && group.windows >= fewest_settling_windows &&
         group.entries >= 2 && (group.bonds.empty() || group.total_bonds() > group.size() - 0.95);
}

/// Every join of the runs' sizes that leads past the own ones.
void add_ruled_steps(StepNetwork& network) {
  const StateSpace& states = network.states;
  std::vector<Id> guests = network.ruled_guests;
  for (Id state = network.own_states;
       state < states.count() && states.size_of(state) <= network.growth.largest_guest; ++state)
    guests.push_back(state);
  const Id own = network.growth.own_sizes;
  for (const Id guest : guests) {
    for (Id host = guest; host < states.count(); ++host) {
      const Id size = states.size_of(guest) + states.size_of(host);
      if (size <= own) continue;
      const bool main =
          host >= network.own_states || host == network.main_state(states.size_of(host));
      network.steps.push_back({guest, host, network.own_states + std::min(size - own - 1, own), 1,
                               main && size <= 2 * own});
    }
  }
}

void require_fittable(std::span<const Group> groups, const Lineages& lineages) {
  if (groups.back().size() == 1)
    fail(Fault::bad_input, "no cluster of two or more subunits lasts, so no rate can be fitted");
  if (lineages.timed && can_have_classes(lineages, groups)) return;
  if (groups.back().size() > most_seen_size) {
    fail(Fault::bad_input,
         "the largest cluster has {} subunits, but the reaction model takes up to {} from {}",
         groups.back().size(), most_seen_size,
         lineages.timed ? "a mixture, templates or several kinds of monomer"
                        : "counts without their runs");
  }
  if (std::ssize(groups) > most_seen_groups) {
    fail(Fault::bad_input,
         "the runs hold {} compositions, but the reaction model is fitted for up to {}",
         groups.size(), most_seen_groups);
  }
}

}  // namespace

StepNetwork::StepNetwork(const Counts& counts, const Lineages& lineages, Grouping seen,
                         SizeHints hints, bool settling)
    : grouping(std::move(seen)), states(lineages.states.descriptors()) {
  require_fittable(grouping.groups, lineages);
  growth = add_unseen_groups(counts, lineages, hints, grouping);
  for (const Group& group : grouping.groups) {
    first_states.push_back(states.intern(group.label));
    if (const Id known = lineages.states.find(group.label); known >= 0)
      states.set_graph(first_states.back(), lineages.states.graph(known));
    if (settling && !growth.is_coarse() && can_settle(group)) states.add_fresh(group.label);
    group_of_state.resize(states.count(), static_cast<Id>(first_states.size() - 1));
    if (group.size() <= growth.largest_seen + 2) fitted_states = states.count();
    if (!growth.is_coarse() || group.size() <= growth.own_sizes) own_states = states.count();
  }
  first_states.push_back(states.count());

  // The joins of two clusters that no run shows give way, first far past the runs and then by the
  // guest's size, until the network is small enough.
  const StepLister lister(*this, lineages);
  Id largest_product = states.size_of(own_states - 1);
  Id largest_guest = std::min(growth.largest_guest, largest_product);
  steps = lister.steps(largest_guest, largest_product);
  while (std::ssize(steps) > most_steps && largest_guest > 1) {
    if (largest_product > 3 * growth.largest_seen) {
      largest_product = largest_product * 4 / 5;
    } else {
      largest_guest = std::min(largest_guest, largest_product / 2) * 3 / 4;
    }
    steps = lister.steps(largest_guest, largest_product);
  }
  own_steps = static_cast<Id>(steps.size());
  if (growth.own_sizes > 0) ruled_guests = lister.guests(growth.largest_guest);
  if (growth.is_coarse()) add_ruled_steps(*this);
  fitted_steps = static_cast<Id>(
      std::ranges::count_if(steps, [&](const Step& step) { return step.product < fitted_states; }));
}

Id StepNetwork::main_state(Id size) const {
  Id best = 0;
  for (Id state = 0; state < own_states && states.size_of(state) <= size; ++state) {
    if (states.size_of(state) > states.size_of(best) || group(state).windows > group(best).windows)
      best = state;
  }
  return best;
}

}  // namespace mmsm
