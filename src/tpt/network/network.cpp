#include "tpt/network/network.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/size_classes.h"
#include "tpt/network/grouping.h"
#include "tpt/traps.h"

namespace mmsm {
namespace {

constexpr double least_share = 1e-4;
/// A group's sizes are those of the states with at least this share of its leading state's weight.
constexpr double least_member = 0.03;

/// Follows the flux from the last of `path`, and takes out the first cycle that it closes.
bool cancel_cycle(std::span<double> flux, Index count, std::vector<Index>& path,
                  std::vector<char>& done) {
  const Index from = path.back();
  for (Index to = 0; to < count; ++to) {
    if (!(flux[from * count + to] > 0) || done[to] != 0) continue;
    const auto start = std::ranges::find(path, to) - path.begin();
    path.push_back(to);
    if (start + 1 < std::ssize(path)) {
      const auto link = [&](Index k) -> double& { return flux[path[k] * count + path[k + 1]]; };
      double least = infinity;
      for (Index k = start; k + 1 < std::ssize(path); ++k) least = std::min(least, link(k));
      for (Index k = start; k + 1 < std::ssize(path); ++k) link(k) -= least;
      return true;
    }
    if (cancel_cycle(flux, count, path, done)) return true;
    path.pop_back();
  }
  done[from] = 1;
  return false;
}

/// A piece that breaks off and grows again goes round in a cycle, which brings nothing to the
/// target.
void remove_cycles(std::span<double> flux, Index count) {
  std::vector<char> done(count, 0);
  for (Index first = 0; first < count; ++first) {
    for (std::vector<Index> path{first}; cancel_cycle(flux, count, path, done);) path = {first};
  }
}

}  // namespace

/// An Ancestry over sets of pools, with the mass at the horizon.
struct PathwayNetwork::Sums {
  Sums(const Ancestry& ancestry, const Pools& pools, std::span<const Id> set_of,
       std::span<const double> fractions, std::span<const Id> traps)
      : count(std::ranges::max(set_of) + 1),
        net(count * count),
        moves(net),
        stay(count),
        committor(count),
        through(count),
        mass(count),
        trapped(count) {
    std::vector<double> weights(count);
    for (Index a = 0; a < pools.count; ++a) {
      stay[set_of[a]] += ancestry.stay[a];
      for (Index b = 0; b < pools.count; ++b) {
        const double flux =
            ancestry.reactive[a * pools.count + b] - ancestry.reactive[b * pools.count + a];
        committor[set_of[b]] += std::max(0.0, flux) * ancestry.committor[b];
        weights[set_of[b]] += std::max(0.0, flux);
        if (set_of[a] == set_of[b]) continue;
        net[set_of[a] * count + set_of[b]] += flux;
        moves[set_of[a] * count + set_of[b]] += ancestry.moves[a * pools.count + b];
      }
    }
    for (Index from = 0; from < count; ++from) total += net[from * count + Pools::target];
    for (double& flux : net) flux = total > 0 ? std::max(0.0, flux / total) : 0;
    if (count <= most_groups) remove_cycles(net, count);
    for (Index k = 0; k < count * count; ++k) through[k % count] += net[k];
    through[Pools::source] = through[Pools::target];
    for (Index set = 0; set < count; ++set) committor[set] /= weights[set] + 1e-300;
    for (std::size_t state = 0; state < fractions.size(); ++state)
      mass[set_of[pools.of[state]]] += fractions[state];
    for (const Id state : traps) trapped[set_of[pools.of[state]]] += fractions[state];
  }

  /// In steps.
  [[nodiscard]] double lifetime(Index set) const {
    return stay[set] /
           std::accumulate(moves.begin() + set * count, moves.begin() + (set + 1) * count, 0.0);
  }

  Index count;
  double total = 0;
  /// By rows, as shares of the total.
  std::vector<double> net;
  std::vector<double> moves;
  std::vector<double> stay;
  std::vector<double> committor;
  std::vector<double> through;
  std::vector<double> mass;
  std::vector<double> trapped;
};

PathwayNetwork::PathwayNetwork(const Context& context, const Solution& solution,
                               RouteOptions options)
    : options_(std::move(options)),
      route_(make_route(solution.model->states(), options_, solution.last.mass)),
      pools_(context.part(0, 0.2), solution, route_),
      groups_(pools_.count),
      traps_(Traps(context.part(0.2, 0.3), solution, route_.target).states) {
  const StateSpace& states = solution.model->states();
  const Ancestry ancestry(context.part(0.3, 1), solution, options_, pools_);
  const std::vector<double> fractions = solution.last.fractions();
  std::iota(groups_.begin(), groups_.end(), 0);
  const Sums by_pool(ancestry, pools_, groups_, fractions, traps_);
  if (!(by_pool.total > 0))
    context.warn("no flux reaches {} from {} by step {}", route_.target_name, options_.source,
                 solution.steps());

  std::vector<PoolTraits> traits(pools_.count);
  const auto horizon = static_cast<double>(solution.steps());
  for (Id state = 0; state < states.count(); ++state) {
    const Id pool = pools_.of[state];
    const double lifetime = by_pool.lifetime(pool);
    // A trap matters more than its mass, as it is what a reader looks for.
    traits[pool] = {by_pool.through[pool] + 2 * by_pool.mass[pool] + 5 * by_pool.trapped[pool],
                    by_pool.committor[pool], std::log(states.size_of(state)),
                    std::log(std::isnan(lifetime) ? 1 : std::clamp(lifetime, 1e-3, horizon + 1))};
  }
  groups_ = grouped_pools(std::move(traits), by_pool.moves, most_groups - 2);
  name_groups(solution, by_pool);

  const Sums sums(ancestry, pools_, groups_, fractions, traps_);
  for (Index k = 0; k < std::ssize(sums.net); ++k) {
    if (sums.net[k] >= least_share) edges_.emplace_back(k / sums.count, k % sums.count);
  }
  std::ranges::stable_sort(edges_, std::greater(), [&](const auto& edge) {
    return sums.net[edge.first * sums.count + edge.second];
  });
  numbers_ = tabulated(solution, sums);
}

void PathwayNetwork::name_groups(const Solution& solution, const Sums& by_pool) {
  const StateSpace& states = solution.model->states();
  std::vector<double> pool_inflow(pools_.count, 1e-300);
  std::vector<std::vector<Id>> members(std::ranges::max(groups_) + 1);
  for (Id state = 0; state < states.count(); ++state) {
    pool_inflow[pools_.of[state]] += pools_.inflow[state];
    members[groups_[pools_.of[state]]].push_back(state);
  }
  const auto weight = [&](Id state) {
    const Id pool = pools_.of[state];
    return (by_pool.through[pool] + 1e-9) * pools_.inflow[state] / pool_inflow[pool] +
           solution.last.mass[state];
  };
  names_ = {{"group", Table::Texts{}},
            {"state", Table::Texts{}},
            {"smallest", Table::Integers{}},
            {"largest", Table::Integers{}}};
  for (std::vector<Id>& group : members) {
    std::ranges::stable_sort(group, std::greater(), weight);
    CountRange sizes{states.size_of(group.front()), 0};
    std::vector<std::string> labels;
    for (const Id state : group) {
      labels.push_back(states.label(state));
      if (state != group.front() && weight(state) < least_member * weight(group.front())) continue;
      const CountRange range = state < states.first_class()
                                   ? CountRange{states.size_of(state), states.size_of(state)}
                                   : sizes_of_class(states, state);
      sizes = {std::min(sizes.low, range.low), std::max(sizes.high, range.high)};
    }
    std::string name = names_.rows() == Pools::source   ? "source"
                       : names_.rows() == Pools::target ? "target"
                       : sizes.low == sizes.high        ? states.shown_label(group.front())
                                                        : size_label(sizes);
    if (std::ranges::count(std::get<Table::Texts>(names_.column("group")), name) > 0)
      name += fmt::format(" ({})", states.shown_label(group.front()));
    names_.add_row({name, labels.front(), Index{sizes.low}, Index{sizes.high}});
    members_.push_back(fmt::format("{}", fmt::join(labels, " ")));
  }
}

PathwayNetwork::Numbers PathwayNetwork::tabulated(const Solution& solution,
                                                  const Sums& sums) const {
  const auto& names = std::get<Table::Texts>(names_.column("group"));
  Numbers numbers{{{"from", Table::Texts{}}, {"to", Table::Texts{}}, {"share", Table::Reals{}}},
                  names_};
  for (const auto& [from, to] : edges_)
    numbers.edges.add_row({names[from], names[to], sums.net[from * sums.count + to]});
  Table::Reals lifetimes;
  Table::Texts feeders;
  for (Index group = 0; group < sums.count; ++group) {
    lifetimes.push_back(sums.lifetime(group) * solution.model->basis().lag_time);
    std::pair<double, std::string> best(0, "");
    for (Index from = 0; from < sums.count; ++from) {
      const double gain =
          sums.moves[from * sums.count + group] - sums.moves[group * sums.count + from];
      if (gain > best.first && group != Pools::source && from != Pools::source)
        best = {gain, names[from]};
    }
    feeders.push_back(best.second.empty() && group != Pools::source ? names.front() : best.second);
  }
  numbers.groups.add_columns({{"committor", sums.committor},
                              {"share", sums.through},
                              {"lifetime", lifetimes},
                              {"mass", sums.mass},
                              {"trapped", sums.trapped},
                              {"fed_by", feeders},
                              {"states", members_}});
  return numbers;
}

PathwayNetwork::Numbers PathwayNetwork::numbers_of(const Context& context,
                                                   const Solution& solution) const {
  return tabulated(solution, Sums(Ancestry(context, solution, options_, pools_), pools_, groups_,
                                  solution.last.fractions(), traps_));
}

}  // namespace mmsm
