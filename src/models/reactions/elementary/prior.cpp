#include "models/reactions/elementary/prior.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace mmsm {
namespace {

enum PriorGroup : std::uint8_t {
  wide_group,
  modest_group,
  closure_group,
  crowding_group,
  energy_level_group,
  energy_trend_group,
  energy_own_group,
  rate_level_group,
  partner_level_group,
  partner_own_group,
  rate_own_group,
  slope_group,
  energy_slope_group,
  rate_slope_group,
  curvature_group,
  own_curvature_group,
};

struct GroupRule {
  /// In kT or in the logarithm of a constant. A learnt spread leans on it as on one observation.
  double spread;
  bool learnt;
  /// Student's t, so that one odd size does not stop the others from being pooled.
  bool heavy_tailed;
};

constexpr std::array<GroupRule, 16> group_rules{{{8, false, false},
                                                 {1.5, false, false},
                                                 {3, false, false},
                                                 {0.3, true, false},
                                                 {0.15, true, false},
                                                 {0.15, true, false},
                                                 {0.15, true, true},
                                                 {0.15, true, false},
                                                 {1.5, true, false},
                                                 {0.5, true, true},
                                                 {0.15, true, true},
                                                 {3, false, false},
                                                 {0.1, true, true},
                                                 {0.1, true, true},
                                                 {0.1, true, false},
                                                 {0.04, true, true}}};
constexpr double tail_degrees = 3;
/// In the logarithm of the size. A feature per knot makes a random walk, or its integral.
constexpr double knot_spacing = 0.25;

/// Columns over the sizes or over the steps.
struct Features {
  std::vector<arma::vec> columns;
  std::vector<arma::uword> groups;

  template <class Values>
  void add(PriorGroup group, const Values& values) {
    columns.push_back(arma::conv_to<arma::vec>::from(values));
    groups.push_back(group);
  }
  void add_own(PriorGroup group, Id first, Id end) {
    for (Id place = first; place < end; ++place) {
      arma::vec own(columns.front().n_elem, arma::fill::zeros);
      own[place] = 1;
      add(group, own);
    }
  }
  void add_levels(PriorGroup group, const arma::vec& logs) {
    for (int knot = 0; std::log(2.5) + knot * knot_spacing < logs.max(); ++knot) {
      const arma::vec past = (logs - std::log(2.5)) / knot_spacing - knot;
      add(group, arma::vec(std::sqrt(knot_spacing) * arma::clamp(past + 0.5, 0, 1)));
    }
  }
};

template <class Item, class Value>
arma::vec column_of(const std::vector<Item>& items, const Value& value) {
  arma::vec column(items.size());
  std::transform(items.begin(), items.end(), column.begin(), value);
  return column;
}

/// The bonds that each size gains as it forms, less their mean. Those of sizes that were seldom
/// seen are noise, and fade out.
arma::vec bonds_gained(const std::vector<NetworkSize>& sizes) {
  arma::vec gained(sizes.size(), arma::fill::zeros);
  arma::vec known(sizes.size(), arma::fill::zeros);
  for (std::size_t i = 1; i < sizes.size(); ++i) {
    const NetworkSize& parent = sizes[sizes[i].parent];
    const double own = sizes[i].bonds - parent.bonds - sizes[sizes[i].partner].bonds;
    if (std::isnan(own)) continue;
    gained[i] = own;
    const double fewest = std::min(sizes[i].occupancy, parent.occupancy);
    known[i] = fewest / (fewest + 20);
  }
  return (gained - arma::dot(gained, known) / std::max(arma::sum(known), 1e-9)) % known;
}

/// Of the free energy that each size gains when it forms from its parent and its partner.
Features energy_features(const ElementaryNetwork& network) {
  const arma::vec size = column_of(network.sizes, [](auto& own) { return own.size; });
  const arma::vec partner =
      column_of(network.sizes, [&](auto& own) { return network.sizes[own.partner].size; });
  const arma::vec logs = arma::log(size);
  Features features;
  // The drop model of a micelle (Maibaum, Dinner and Chandler, 2004): crowding, surface and bulk.
  features.add(crowding_group, arma::vec(size / network.largest_seen));
  features.add(wide_group, arma::vec(arma::pow(size, -1.0 / 3)));
  for (const double piece : std::set<double>(partner.begin(), partner.end())) {
    features.add(wide_group, partner == piece);
    if (piece > 1)
      features.add(modest_group, arma::vec((partner == piece) % (logs - std::log(2 * piece))));
  }
  features.add(wide_group, arma::vec(0.3 * bonds_gained(network.sizes)));
  features.add(wide_group, size == 2);
  for (const NetworkSize& own : network.sizes) {
    if (own.closed) features.add(closure_group, size == own.size);
  }
  features.add_levels(energy_level_group, logs);
  for (int knot = 0; std::log(2.5) + knot * knot_spacing < logs.max(); ++knot) {
    const arma::vec before = std::log(2.5) + knot * knot_spacing - logs;
    features.add(energy_trend_group,
                 arma::vec(std::sqrt(knot_spacing) * arma::clamp(before, 0, infinity)));
  }
  features.add_own(energy_own_group, 1, network.fitted_sizes);
  return features;
}

/// Of the logarithm of each step's joining constant.
Features rate_features(const ElementaryNetwork& network) {
  const auto size_of = [&](Id place) { return network.sizes[place].size; };
  const arma::vec small = column_of(network.steps, [&](auto& own) { return size_of(own.small); });
  const arma::vec large = column_of(network.steps, [&](auto& own) { return size_of(own.large); });
  const arma::vec growth = arma::log(2 * arma::clamp(large / network.largest_seen, 0, 2).eval());
  Features features;
  features.add(wide_group, arma::vec(small.n_elem, arma::fill::ones));
  features.add(wide_group, large == 1);
  features.add(modest_group, small == large);
  features.add(modest_group, arma::vec(arma::log(small)));
  features.add(modest_group, arma::vec(arma::log(small) % growth / 2));
  features.add(rate_level_group, growth);
  features.add_levels(rate_level_group, arma::log(large));
  double below = 1;
  for (const double piece : std::set<double>(small.begin(), small.end())) {
    if (piece == 1) continue;
    const double gap = std::sqrt(std::log(piece / std::exchange(below, piece)));
    features.add(partner_level_group,
                 arma::vec(gap * arma::conv_to<arma::vec>::from(small >= piece)));
    features.add(partner_own_group, small == piece);
  }
  features.add_own(rate_own_group, 0, network.fitted_steps);
  return features;
}

/// The same two for one term of the parameters. A bond energy acts through the bonds gained.
std::pair<Features, Features> term_features(const ElementaryNetwork& network, bool curved) {
  const PriorGroup shared = curved ? curvature_group : slope_group;
  const arma::vec size = column_of(network.sizes, [](auto& own) { return own.size; });
  const arma::vec partner =
      column_of(network.sizes, [&](auto& own) { return network.sizes[own.partner].size; });
  Features energies;
  for (const double piece : std::set<double>(partner.begin(), partner.end()))
    energies.add(shared, partner == piece);
  energies.add(shared, arma::vec(0.5 * bonds_gained(network.sizes)));
  energies.add(shared, size == 2);
  energies.add_levels(curved ? own_curvature_group : energy_slope_group, arma::log(size));
  energies.add_own(curved ? own_curvature_group : energy_slope_group, 1, network.fitted_sizes);

  const arma::vec large =
      column_of(network.steps, [&](auto& own) { return network.sizes[own.large].size; });
  Features rates;
  rates.add(shared, arma::vec(large.n_elem, arma::fill::ones));
  rates.add(curved ? curvature_group : modest_group, large == 1);
  if (!curved) rates.add_levels(rate_slope_group, arma::log(large));
  // In a dense network, few steps are seen often enough for a slope of their own.
  if (!curved && network.fitted_steps <= 2 * network.fitted_sizes)
    rates.add_own(rate_slope_group, 0, network.fitted_steps);
  return {rates, energies};
}

/// The free energy of each step, from the gain of each size.
arma::vec step_energies(const ElementaryNetwork& network, const arma::vec& gains) {
  arma::vec energy(gains.n_elem, arma::fill::zeros);
  for (arma::uword i = 1; i < energy.n_elem; ++i)
    energy[i] = energy[network.sizes[i].parent] + energy[network.sizes[i].partner] + gains[i];
  return column_of(network.steps, [&](const ElementaryStep& step) {
    return energy[step.joined] - energy[step.small] - energy[step.large];
  });
}

}  // namespace

ElementaryPrior::ElementaryPrior(const ElementaryNetwork& network, const Parameters& parameters,
                                 bool aging) {
  std::vector<std::pair<Features, Features>> blocks{
      {rate_features(network), energy_features(network)}};
  for (Index term = 0; term < parameters.term_count(); ++term)
    blocks.push_back(term_features(network, term >= parameters.count()));
  std::vector<arma::uword> groups;
  for (Index term = -1; const auto& [rates, energies] : blocks) {
    groups.insert(groups.end(), rates.groups.begin(), rates.groups.end());
    groups.insert(groups.end(), energies.groups.begin(), energies.groups.end());
    terms_.resize(groups.size(), term++);
  }
  if (aging) groups.push_back(modest_group);
  terms_.resize(groups.size(), -1);
  groups_ = groups;
  joining_.zeros(network.steps.size(), groups.size());
  parting_ = joining_;
  arma::uword next = 0;
  for (const auto& [rates, energies] : blocks) {
    for (const arma::vec& column : rates.columns) {
      joining_.col(next) = column;
      parting_.col(next++) = column;
    }
    for (const arma::vec& column : energies.columns)
      parting_.col(next++) = step_energies(network, column);
  }
  crowding_ = blocks.front().first.columns.size();
  crowding_beyond_ =
      step_energies(network, arma::clamp(blocks.front().second.columns[0] - 1, 0, infinity));
}

arma::vec ElementaryPrior::scales(const std::vector<double>& terms) const {
  return column_of(terms_, [&](Index term) { return term < 0 ? 1 : terms[term]; });
}

arma::vec ElementaryPrior::of_term(Index term) const {
  return column_of(terms_, [&](Index own) { return own == term ? 1 : 0; });
}

arma::vec ElementaryPrior::saturation(const arma::vec& coefficients) const {
  return std::max(0.0, -coefficients[crowding_]) * crowding_beyond_;
}

ElementaryPrior::Spreads ElementaryPrior::first_spreads() const {
  // Loose at first, or an odd size could be held to the others for good.
  Spreads spreads{arma::vec(group_rules.size()), arma::vec(groups_.n_elem, arma::fill::ones)};
  for (std::size_t group = 0; group < group_rules.size(); ++group)
    spreads.by_group[group] = std::max(0.7, group_rules[group].spread);
  return spreads;
}

arma::vec ElementaryPrior::precisions(const Spreads& spreads) const {
  return spreads.weights / arma::square(spreads.by_group.elem(groups_));
}

void ElementaryPrior::update(Spreads& spreads, const arma::vec& means,
                             const arma::vec& variances) const {
  const arma::vec determined = 1 - variances % precisions(spreads);
  for (arma::uword group = 0; group < group_rules.size(); ++group) {
    const GroupRule& rule = group_rules[group];
    if (!rule.learnt) continue;
    const arma::uvec own = arma::find(groups_ == group);
    const arma::vec squares = arma::square(means.elem(own));
    double& spread = spreads.by_group[group];
    if (rule.heavy_tailed) {
      spreads.weights.elem(own) =
          (tail_degrees + 1) / (tail_degrees + (squares + variances.elem(own)) / (spread * spread));
    }
    spread = std::sqrt((arma::dot(spreads.weights.elem(own), squares) + rule.spread * rule.spread) /
                       (arma::accu(determined.elem(own)) + 1));
  }
}

}  // namespace mmsm
