#include "models/reactions/fitted/prior.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace mmsm {
namespace {

enum PoolName : Id {
  wide,
  modest,
  small,
  host_walk,
  guest_walk,
  product_walk,
  of_guest,
  surface,
  gain_walk,
  energy_walk,
  energy_of_group,
  of_monomer_join,
  of_cluster_join,
  of_rearrangement,
  term_slope,
  term_own,
  energy_of_fresh,
  closure,
};

const std::vector<Pool> all_pools = {
    {"wide", 8, false, 0},           {"modest", 1.5, false, 0},
    {"small", 0.3, false, 0},        {"host_walk", 0.1, true, 0},
    {"guest_walk", 0.5, true, 0},    {"product_walk", 0.05, true, 1},
    {"guest", 0.3, true, 3},         {"surface", 0.5, true, 1},
    {"gain_walk", 0.15, true, 0},    {"energy_walk", 0.2, true, 2},
    {"group_energy", 0.15, true, 3}, {"monomer_join", 0.15, true, 3},
    {"cluster_join", 0.4, true, 3},  {"rearrangement", 1.5, true, 0},
    {"term_slope", 3, false, 0},     {"term_own", 0.1, true, 3},
    {"fresh_energy", 1.5, false, 3}, {"closure", 2.5, false, 0, -4}};

/// In the logarithm of a size, between the knots of a random walk.
constexpr double knot_spacing = 0.4;
/// Only this many groups have coefficients of their own, as the posterior's covariance is dense.
constexpr std::size_t most_own_groups = 300;

using Features = std::vector<std::pair<Id, double>>;

/// Makes each coefficient when a feature first names it.
class FeatureWriter {
 public:
  explicit FeatureWriter(std::vector<StepPrior::Coefficient>& coefficients)
      : coefficients_(coefficients) {}

  /// Coefficients are told apart by their name, their index and the term.
  void add(PoolName pool, std::string_view name, double value, Index index = 0) {
    if (value != 0) written.emplace_back(coefficient(pool, name, index, false), value);
  }
  /// A random walk from 0, at a place that need not be whole.
  void add_walk(PoolName pool, std::string_view name, double place, double value = 1) {
    const double below = std::floor(std::max(0.0, place));
    const double above = std::max(0.0, place) - below;
    const auto index = static_cast<Index>(below);
    if (index > 0) written.emplace_back(coefficient(pool, name, index, true), value * (1 - above));
    if (above > 0) written.emplace_back(coefficient(pool, name, index + 1, true), value * above);
  }

  Id term = -1;
  Features written;

 private:
  Id coefficient(PoolName pool, std::string_view name, Index index, bool walks) {
    if (const auto known = numbers_.find({index, term, name}); known != numbers_.end())
      return known->second;
    const Id previous = walks && index > 1 ? coefficient(pool, name, index - 1, true) : -1;
    coefficients_.push_back({pool, previous, term});
    return numbers_[{index, term, name}] = static_cast<Id>(coefficients_.size() - 1);
  }

  std::vector<StepPrior::Coefficient>& coefficients_;
  std::map<std::tuple<Index, Id, std::string_view>, Id> numbers_;
};

class NetworkFeatures {
 public:
  explicit NetworkFeatures(const StepNetwork& network)
      : network_(network),
        largest_(network.growth.largest_seen),
        valence_(network.grouping.valence()),
        has_own_(network.grouping.groups.size(), 0),
        surfaces_(network.states.largest_size() + 1, 0.0) {
    const std::vector<Group>& groups = network.grouping.groups;
    std::vector<Id> order(network.group_of_state[network.fitted_states - 1] + 1);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](Id g) { return groups[g].entries; });
    order.resize(std::min(order.size(), most_own_groups));
    for (const Id group : order) has_own_[group] = 1;
    for (std::size_t size = 2; size < surfaces_.size(); ++size)
      surfaces_[size] = surfaces_[size - 1] + 1 / std::cbrt(static_cast<double>(size));
    chains_ = valence_ == 2 && !groups.back().bonds.empty();
  }

  /// Those that every term of the parameters has too. All are 0 for a monomer.
  void add_main_energy(Id state, PoolName pool, FeatureWriter& out) const {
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

  void add_energy(Id state, FeatureWriter& out) const {
    const Group& group = network_.group(state);
    const double size = group.size();
    add_main_energy(state, wide, out);
    // The drop model of a micelle (Maibaum, Dinner and Chandler, 2004).
    out.add(chains_ ? surface : wide, "surface", surfaces_[group.size()]);
    out.add(small, "crowding", (size * (size + 1) / 2 - 1) / largest_);
    for (Index knot = 0; std::log(2.5) + static_cast<double>(knot) * knot_spacing < std::log(size);
         ++knot)
      out.add(gain_walk, "gain", size - 2.5 * std::exp(static_cast<double>(knot) * knot_spacing),
              knot);
    out.add_walk(energy_walk, "energy", std::min(size, largest_ + 2) - 1);
    // A closed shell is a state apart, whose first subunit is far harder to remove than any other.
    // Each has terms of its own, as a strained one of the wrong size may well open again.
    if (size > 2 && !group.bonds.empty() && !network_.states.is_fresh(state) &&
        open_sites(group) < 1)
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

  void add_term_energy(Id state, FeatureWriter& out) const {
    if (is_reference(state)) return;
    out.add_walk(term_own, "energy",
                 std::min<double>(network_.states.size_of(state), largest_ + 2) - 1);
    if (has_own(state)) out.add(term_own, "state", 1, state);
  }

  void add_main_rate(const Step& step, PoolName pool, FeatureWriter& out) const {
    out.add(pool, step.rearranges() ? "rearranging" : "joining", 1);
    out.add(pool, "pairing", !step.rearranges() && network_.states.size_of(step.host) == 1 ? 1 : 0);
  }

  void add_rate(const Step& step, FeatureWriter& out) const {
    add_main_rate(step, wide, out);
    const double host =
        std::log(std::min<double>(network_.states.size_of(step.host), 2 * largest_));
    if (step.rearranges()) {
      out.add(
          wide, "ripening",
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
      out.add(guest_size > 1 ? of_guest : modest, "as guest", 1,
              network_.group_of_state[step.guest]);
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

  void add_drive(const Step& step, FeatureWriter& out) const {
    if (step.rearranges() || network_.states.size_of(step.guest) == 1) return;
    out.add(wide, "driven guests", 1);
    if (has_own(step.guest))
      out.add(modest, "driven guest", 2, network_.group_of_state[step.guest]);
  }

  [[nodiscard]] double offset(const Step& step) const {
    if (step.rearranges()) return 0;
    // Two of a kind make half as many pairs.
    return std::log(step.share / (step.guest == step.host ? 2 : 1)) +
           (log_open_sites(step.guest) + log_open_sites(step.host)) / 2;
  }

  [[nodiscard]] Id own_pool(const Step& step) const {
    if (step.rearranges()) return of_rearrangement;
    const bool plain = network_.states.size_of(step.guest) == 1 && step.share == 1 &&
                       !network_.has_twin(step.host);
    return plain ? of_monomer_join : of_cluster_join;
  }

 private:
  [[nodiscard]] bool has_own(Id state) const {
    return has_own_[network_.group_of_state[state]] != 0;
  }
  /// Free energies count from the first monomer of each type.
  [[nodiscard]] bool is_reference(Id state) const {
    return network_.states.size_of(state) == 1 &&
           (state == 0 || network_.group(state - 1).makeup != network_.group(state).makeup);
  }
  [[nodiscard]] double open_sites(const Group& group) const {
    return std::max(0.0, valence_ * group.size() - 2 * group.total_bonds());
  }
  /// Over a monomer's. A closed shell has none, and cannot grow.
  [[nodiscard]] double log_open_sites(Id state) const {
    const Group& group = network_.group(state);
    return group.bonds.empty() ? 0 : std::log((open_sites(group) + 0.05) / (valence_ + 0.05));
  }

  const StepNetwork& network_;
  double largest_;
  double valence_;
  bool chains_ = false;
  /// By group.
  std::vector<char> has_own_;
  /// By size.
  std::vector<double> surfaces_;
};

/// Adds up the features of one coefficient.
void combine_features(std::vector<StepPrior::Feature>& features) {
  std::ranges::stable_sort(features, {}, &StepPrior::Feature::coefficient);
  std::size_t kept = 0;
  for (const StepPrior::Feature& feature : features) {
    if (kept > 0 && features[kept - 1].coefficient == feature.coefficient) {
      features[kept - 1].forward += feature.forward;
      features[kept - 1].backward += feature.backward;
    } else {
      features[kept++] = feature;
    }
  }
  features.resize(kept);
  std::erase_if(features, [](const auto& own) {
    return std::abs(own.forward) + std::abs(own.backward) < 1e-9;
  });
}

}  // namespace

std::span<const Pool> pools() { return all_pools; }

StepPrior::StepPrior(const StepNetwork& network, Index terms, std::span<const Id> driven) {
  const NetworkFeatures source(network);
  FeatureWriter out(coefficients);
  // Of n parameters' terms, the first n are slopes, and the rest curvatures.
  Index slopes = 0;
  while (slopes * (slopes + 3) / 2 < terms) ++slopes;

  for (Id state = 0; state < network.states.count(); ++state) {
    out.term = -1;
    source.add_energy(state, out);
    for (out.term = 0; out.term < terms; ++out.term) {
      source.add_main_energy(state, out.term < slopes ? term_slope : term_own, out);
      if (out.term < slopes) source.add_term_energy(state, out);
    }
    energies.push_back(std::exchange(out.written, {}));
  }

  std::vector<Feature> own;
  for (const Step& step : network.steps) {
    out.term = -1;
    source.add_rate(step, out);
    for (out.term = 0; out.term < terms; ++out.term) {
      source.add_main_rate(step, out.term < slopes ? term_slope : term_own, out);
      if (out.term >= slopes || step.rearranges()) continue;
      out.add(modest, "cluster guest", network.states.size_of(step.guest) > 1 ? 0.5 : 0);
      out.add_walk(term_own, "host",
                   std::log(std::min<double>(network.states.size_of(step.host),
                                             network.growth.largest_seen) /
                            2) /
                       knot_spacing);
    }
    own.clear();
    for (const auto& [coefficient, value] : std::exchange(out.written, {}))
      own.push_back({coefficient, value, value});
    for (const auto& [state, sign] :
         {std::pair(step.product, 1), {step.host, -1}, {step.guest, -1}}) {
      if (state < 0) continue;
      for (const auto& [coefficient, value] : energies[state])
        own.push_back({coefficient, 0, sign * value});
    }
    out.term = -1;
    if (!driven.empty()) source.add_drive(step, out);
    if (std::ranges::binary_search(driven, std::ssize(offsets)))
      out.add(modest, "driven step", 1, std::ssize(offsets));
    for (const auto& [coefficient, value] : std::exchange(out.written, {}))
      own.push_back({coefficient, 0, value});
    combine_features(own);
    features.insert(features.end(), own.begin(), own.end());
    starts.push_back(std::ssize(features));
    offsets.push_back(source.offset(step));
    own_pools.push_back(source.own_pool(step));
  }
}

}  // namespace mmsm
