#include "models/reactions/fitted/features.h"

#include <algorithm>
#include <numeric>

namespace mmsm {
namespace {

/// In the logarithm of a size, between the knots of a random walk.
constexpr double knot_spacing = 0.4;
/// Only this many groups have coefficients of their own, as the posterior's covariance is dense.
constexpr std::size_t most_own_groups = 300;

double knot_size(Index knot) { return 2.5 * std::exp(static_cast<double>(knot) * knot_spacing); }

}  // namespace

NetworkFeatures::NetworkFeatures(const StepNetwork& network, Index terms)
    : network_(network),
      terms_(terms),
      largest_(network.growth.is_coarse() ? network.growth.own_sizes : network.growth.largest_seen),
      valence_(network.grouping.valence()),
      has_own_(network.grouping.groups.size(), 0),
      surfaces_(network.states.size_of(network.own_states - 1) + 1, 0.0) {
  // n parameters have n slopes and n (n + 1) / 2 curvatures.
  while (slopes_ * (slopes_ + 3) / 2 < terms) ++slopes_;
  const std::vector<Group>& groups = network.grouping.groups;
  std::vector<Id> order(
      network.group_of_state[std::min(network.fitted_states, network.own_states) - 1] + 1);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(), [&](Id g) { return groups[g].entries; });
  order.resize(std::min(order.size(), most_own_groups));
  for (const Id group : order) has_own_[group] = 1;
  for (std::size_t size = 2; size < surfaces_.size(); ++size)
    surfaces_[size] = surfaces_[size - 1] + 1 / std::cbrt(static_cast<double>(size));
  chains_ = valence_ == 2 && !groups.back().bonds.empty();
}

Features NetworkFeatures::energy(Id state, FeatureWriter& out) const {
  add_energy(state, out);
  for (out.term = 0; out.term < terms_; ++out.term) {
    add_main_energy(state, out.term < slopes_ ? term_slope : term_own, out);
    if (out.term < slopes_) add_term_energy(state, out);
  }
  return out.take();
}

Features NetworkFeatures::energy_slope(FeatureWriter& out) const {
  const Id size = network_.growth.own_sizes;
  const Group& last = network_.group(network_.main_state(size));
  const Group& half = network_.group(network_.main_state(size / 2));
  for (; out.term < terms_; ++out.term) {
    const PoolName pool = out.term < 0 ? wide : out.term < slopes_ ? term_slope : term_own;
    out.add(pool, "bulk", 1);
    for (Index kind = 0; kind < std::ssize(last.bonds) && last.bonds.size() == half.bonds.size();
         ++kind) {
      const double gained = (last.bonds[kind] - half.bonds[kind]) / (last.size() - half.size());
      out.add(pool, "bonds", 0.3 * (gained - (last.bonds.size() == 1 ? 1 : 0)), kind);
    }
  }
  out.term = -1;
  out.add(small, "crowding", size / largest_);
  for (Index knot = 0; knot_size(knot) < size; ++knot) out.add(gain_walk, "gain", 1, knot);
  out.add(gain_walk, "class gain", 1);
  return out.take();
}

Features NetworkFeatures::surface_energy(FeatureWriter& out) const {
  out.add(chains_ ? surface : wide, "surface", 1);
  return out.take();
}

Features NetworkFeatures::rate(const Step& step, FeatureWriter& out) const {
  add_rate(step, out);
  for (out.term = 0; out.term < terms_; ++out.term) {
    add_main_rate(step, out.term < slopes_ ? term_slope : term_own, out);
    if (out.term >= slopes_ || step.rearranges()) continue;
    out.add(modest, "cluster guest", network_.states.size_of(step.guest) > 1 ? 0.5 : 0);
    out.add_walk(term_own, "host",
                 std::log(std::min<double>(network_.states.size_of(step.host), largest_) / 2) /
                     knot_spacing);
  }
  return out.take();
}

Features NetworkFeatures::drive(const Step& step, FeatureWriter& out) const {
  if (step.rearranges() || network_.states.size_of(step.guest) == 1) return {};
  out.add(wide, "driven guests", 1);
  if (has_own(step.guest)) out.add(modest, "driven guest", 2, network_.group_of_state[step.guest]);
  return out.take();
}

void NetworkFeatures::add_main_energy(Id state, PoolName pool, FeatureWriter& out) const {
  const Group& group = network_.group(state);
  const double size = group.size();
  out.add(pool, "bulk", size - 1);
  out.add(pool, "first bond", size > 1 ? 1 : 0);
  for (Index kind = 0; kind < std::ssize(group.bonds); ++kind) {
    const double tree = group.bonds.size() == 1 ? size - 1 : 0;
    out.add(pool, "bonds", 0.3 * (group.bonds[kind] - tree), kind);
  }
  out.add(pool, "fresh", network_.states.is_fresh(state) ? 1 : 0);
}

void NetworkFeatures::add_energy(Id state, FeatureWriter& out) const {
  const Group& group = network_.group(state);
  const double size = group.size();
  add_main_energy(state, wide, out);
  // The drop model of a micelle (Maibaum, Dinner and Chandler, 2004).
  out.add(chains_ ? surface : wide, "surface", surfaces_[group.size()]);
  out.add(small, "crowding", (size * (size + 1) / 2 - 1) / largest_);
  for (Index knot = 0; knot_size(knot) < size; ++knot)
    out.add(gain_walk, "gain", size - knot_size(knot), knot);
  out.add_walk(energy_walk, "energy", std::min(size, largest_ + 2) - 1);
  // A closed shell is a state apart, whose first subunit is far harder to remove than any other.
  // Each has terms of its own, as a strained one of the wrong size may well open again.
  if (size > 2 && !group.bonds.empty() && !network_.states.is_fresh(state) && open_sites(group) < 1)
    out.add(closure, "closed", 1, network_.group_of_state[state]);
  if (group.makeup.size() > 2) {
    double arrangements = std::lgamma(size + 1);
    for (std::size_t type = 1; type < group.makeup.size(); ++type) {
      arrangements -= std::lgamma(group.makeup[type] + 1.0);
      out.add(modest, "type", group.makeup[type] * (size - 1) / size, static_cast<Index>(type));
    }
    out.add(modest, "mixing", arrangements);
  }
  if (has_own(state) && !is_reference(state))
    out.add(size == 1 ? wide : energy_of_group, "group", 1, network_.group_of_state[state]);
  if (has_own(state) && network_.states.is_fresh(state))
    out.add(energy_of_fresh, "state", 1, state);
}

void NetworkFeatures::add_term_energy(Id state, FeatureWriter& out) const {
  if (is_reference(state)) return;
  out.add_walk(term_own, "energy",
               std::min<double>(network_.states.size_of(state), largest_ + 2) - 1);
  if (has_own(state)) out.add(term_own, "state", 1, state);
}

void NetworkFeatures::add_main_rate(const Step& step, PoolName pool, FeatureWriter& out) const {
  out.add(pool, step.rearranges() ? "rearranging" : "joining", 1);
  out.add(pool, "pairing", !step.rearranges() && network_.states.size_of(step.host) == 1 ? 1 : 0);
}

void NetworkFeatures::add_rate(const Step& step, FeatureWriter& out) const {
  add_main_rate(step, wide, out);
  const double host = std::log(std::min<double>(network_.states.size_of(step.host), 2 * largest_));
  if (step.rearranges()) {
    out.add(wide, "ripening",
            network_.group_of_state[step.host] != network_.group_of_state[step.product] ? 0.5 : 0);
    return;
  }
  const Id guest_size = network_.states.size_of(step.guest);
  const double guest = std::log(std::min<double>(guest_size, largest_));
  const double trend = host - std::log(largest_ / 2);
  out.add(modest, "cluster guest", guest_size > 1 ? 1 : 0);
  out.add(modest, "guest size", guest);
  out.add(small, "host size", trend);
  out.add_walk(host_walk, "host", (host - std::log(2)) / knot_spacing);
  out.add_walk(guest_walk, "guest", (guest - std::log(2)) / knot_spacing);
  out.add_walk(product_walk, "product",
               std::min<double>(network_.states.size_of(step.product), largest_ + 2) - 1);
  if (has_own(step.guest) && (guest_size > 1 || network_.states.is_mixture()))
    out.add(guest_size > 1 ? of_guest : modest, "as guest", 1, network_.group_of_state[step.guest]);
  const auto lean = [&](Id state) {
    return network_.has_twin(state) ? (network_.states.is_fresh(state) ? 0.5 : -0.5) : 0;
  };
  const Index kind = guest_size > 1 ? 1 : 0;
  out.add(modest, "fresh host", network_.states.is_fresh(step.host) ? 1 : 0, kind);
  out.add(modest, "fresh product", lean(step.product), kind);
  out.add(modest, "both fresh", lean(step.host) * lean(step.product), kind);
  for (const Id piece : {step.guest, step.host})
    out.add(closure, "sealed", network_.group(piece).closed ? 1 : 0,
            network_.group_of_state[piece]);
}

double NetworkFeatures::offset(const Step& step) const {
  if (step.rearranges()) return 0;
  // Two of a kind make half as many pairs.
  return std::log(step.share / (step.guest == step.host ? 2 : 1)) +
         (log_open_sites(step.guest) + log_open_sites(step.host)) / 2;
}

Id NetworkFeatures::own_pool(const Step& step) const {
  if (step.rearranges()) return of_rearrangement;
  const bool plain =
      network_.states.size_of(step.guest) == 1 && step.share == 1 && !network_.has_twin(step.host);
  return plain ? of_monomer_join : of_cluster_join;
}

bool NetworkFeatures::is_reference(Id state) const {
  return network_.states.size_of(state) == 1 &&
         (state == 0 || network_.group(state - 1).makeup != network_.group(state).makeup);
}

double NetworkFeatures::open_sites(const Group& group) const {
  return std::max(0.0, valence_ * group.size() - 2 * group.total_bonds());
}

double NetworkFeatures::log_open_sites(Id state) const {
  const Group& group = network_.group(state);
  return group.bonds.empty() ? 0 : std::log((open_sites(group) + 0.05) / (valence_ + 0.05));
}

}  // namespace mmsm
