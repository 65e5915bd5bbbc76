#include "tpt/network/ancestry.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "linalg/elimination.h"
#include "propagate/mass_reader.h"

namespace mmsm {
namespace {

constexpr std::size_t most_intervals = 48;
constexpr Index most_single_pools = 120;
constexpr Index most_size_pools = 60;
/// A smaller partner is taken for the ancestor only where there is no other.
constexpr double minor_weight = 1e-9;

/// Calls `visit(from, length, mass, matrix)` for stretches of time over which the solution changes
/// little. The last two are those of its middle.
template <class Visit>
void for_each_interval(const Context& context, const Solution& solution, std::size_t most,
                       const Visit& visit) {
  std::vector<double> mesh = solution.mesh();
  // The integrator creeps up on its first step.
  std::erase_if(mesh,
                [&](double time) { return time > 0 && time < std::min(0.1, 1e-3 * mesh.back()); });
  const std::size_t count = std::min(most, mesh.size() - 1);
  const std::unique_ptr<MatrixSource> matrices = solution.matrices();
  MassReader reader(solution);
  for (std::size_t k = 0; k < count; ++k) {
    context.progress("tracing", static_cast<double>(k) / static_cast<double>(count));
    const double from = mesh[k * (mesh.size() - 1) / count];
    const double to = mesh[(k + 1) * (mesh.size() - 1) / count];
    const double middle =
        solution.model->discrete() ? std::floor((from + to - 1) / 2) : (from + to) / 2;
    const std::vector<double> before = reader.at(context.part(0, 0), from);
    const std::vector<double>& mass = reader.at(context.part(0, 0), middle);
    matrices->select(middle, mass);
    visit(before, to - from, mass, matrices->matrix());
  }
}

/// Turns the flux of subunits into that of clusters.
class Following {
 public:
  Following(const Model& model, const RouteOptions& options)
      : smallest_(options.smallest_clusterised),
        subunits_(options.subunit_paths || options.clusterising == Clusterising::none),
        // One step of a binned model can hold many events, so its paths keep to the mass.
        counts_(!subunits_ && !model.discrete()) {}

  [[nodiscard]] double per_mass(Id size) const { return counts_ ? 1.0 / size : 1; }

  /// Per subunit that goes from a cluster of size `from` to one of size `to`: the clusters there
  /// that descend from this one.
  [[nodiscard]] double heirs(Id from, Id to) const {
    if (subunits_) return 1;
    if (2 * Index{from} < to && (counts_ || to >= smallest_)) return minor_weight;
    return per_mass(std::min(from, to)) * (counts_ && 2 * Index{from} == to ? 0.5 : 1);
  }

  /// Likewise the clusters that leave this state. One that splits goes on as its larger piece.
  [[nodiscard]] double leavers(Id from, Id to) const {
    if (subunits_) return 1;
    if (2 * Index{to} < from && (counts_ || from >= smallest_)) return 0;
    return per_mass(std::min(from, to)) * (counts_ && 2 * Index{to} == from ? 0.5 : 1);
  }

 private:
  Index smallest_;
  bool subunits_;
  bool counts_;
};

/// Where the clusters of each pool come from in one interval. The last column is "from before it".
struct Interval {
  SparseMatrix origins;
  Elimination chain;
  /// The chance that a cluster's ancestors lead back to the source.
  std::vector<double> backward;
};

Interval interval_of(const Context& context, std::span<const Triplet> links,
                     std::span<const double> earlier) {
  const auto before = static_cast<Id>(earlier.size());
  SparseMatrix origins(before + 1, links);
  StateSet inner(before + 1, 1);
  inner[Pools::source] = inner[Pools::target] = inner[before] = 0;
  std::vector<double> gain(before + 1, 0.0);
  for (Id pool = 2; pool < before; ++pool)
    gain[pool] = origins.at(pool, Pools::source) + origins.at(pool, before) * earlier[pool];
  Elimination chain(context, origins, inner);
  std::vector<double> backward = chain.solve(std::move(gain));
  backward.pop_back();
  backward[Pools::source] = 1;
  return {std::move(origins), std::move(chain), std::move(backward)};
}

}  // namespace

Pools::Pools(const Context& context, const Solution& solution, const Route& route)
    : of(route.in_source.size(), -1), inflow(of.size(), 0.0) {
  const StateSpace& states = solution.model->states();
  for_each_interval(
      context, solution, most_intervals / 3,
      [&](const auto& /*before*/, double length, const auto& mass, const SparseMatrix& matrix) {
        for (Id from = 0; from < matrix.size(); ++from) {
          for (const auto& [to, rate] : matrix.row(from))
            inflow[to] += to == from ? 0 : std::max(0.0, length * mass[from] * rate);
        }
      });
  std::map<Id, double> by_size;
  std::vector<Id> between;
  for (Id state = 0; state < states.count(); ++state) {
    if (route.between(state)) between.push_back(state);
    of[state] = route.in_source[state] != 0 ? source : target;
    if (route.between(state)) by_size[states.size_of(state)] += inflow[state] + 1e-300;
  }
  std::ranges::stable_sort(between, std::greater(), [&](Id state) {
    return state >= states.first_class()
               ? 0
               : inflow[state] / by_size[states.size_of(state)] + 100 * solution.last.mass[state];
  });
  std::map<Id, Index> bin_of_size;
  for (const auto& entry : by_size)
    bin_of_size.emplace(entry.first,
                        std::ssize(bin_of_size) * most_size_pools / std::ssize(by_size));
  std::map<Index, Id> pool_of_bin;
  std::map<State, Id> pool_of_numbers;
  for (Index rank = 0; rank < std::ssize(between); ++rank) {
    const Id state = between[rank];
    // No frame tells a fresh state from its settled twin, so a reader cannot either.
    const auto [twin, first] = pool_of_numbers.emplace(states[state], count);
    if (!first) {
      of[state] = twin->second;
      continue;
    }
    of[state] = rank < most_single_pools
                    ? count
                    : pool_of_bin.emplace(bin_of_size[states.size_of(state)], count).first->second;
    twin->second = of[state];
    count += of[state] == count ? 1 : 0;
  }
}

Ancestry::Ancestry(const Context& context, const Solution& solution, const RouteOptions& options,
                   const Pools& pools)
    : reactive(Index{pools.count} * pools.count, 0.0),
      moves(reactive),
      stay(pools.count, 0.0),
      committor(stay) {
  const StateSpace& states = solution.model->states();
  const Following following(*solution.model, options);
  const Index count = pools.count;
  std::vector<Interval> intervals;
  std::vector<double> arrivals(count * (count + 1));
  for_each_interval(
      context, solution, most_intervals,
      [&](const auto& before, double length, const auto& mass, const SparseMatrix& matrix) {
        std::ranges::fill(arrivals, 0.0);
        for (Id from = 0; from < states.count(); ++from) {
          const Id size = states.size_of(from);
          const Index pool = pools.of[from];
          const double present = length * std::max(0.0, mass[from]);
          // The trace gives an empty pool a way out.
          arrivals[pool * (count + 1) + count] +=
              std::max(0.0, before[from]) * following.per_mass(size) + 1e-200;
          stay[pool] += present * following.per_mass(size);
          for (const auto& [to, rate] : matrix.row(from)) {
            if (pools.of[to] == pool || !(rate > 0)) continue;
            arrivals[pools.of[to] * (count + 1) + pool] +=
                present * rate * following.heirs(size, states.size_of(to));
            moves[pool * count + pools.of[to]] +=
                present * rate * following.leavers(size, states.size_of(to));
          }
        }
        std::vector<Triplet> links;
        for (Id pool = 1; pool < count; ++pool) {
          for (Id origin = 0; origin <= count; ++origin) {
            if (const double amount = arrivals[pool * (count + 1) + origin]; amount > 1e-250)
              links.push_back({pool, origin, amount});
          }
        }
        intervals.push_back(
            interval_of(context.part(0, 0), links,
                        intervals.empty() ? std::vector(count, 0.0) : intervals.back().backward));
      });

  std::vector<double> traced(count + 1, 0.0);
  std::vector<double> weights(count, 0.0);
  for (auto interval = intervals.rbegin(); interval != intervals.rend(); ++interval) {
    for (const auto& [origin, amount] : interval->origins.row(Pools::target))
      traced[origin] += amount;
    std::vector<double> forward =
        interval->chain.occupancy(std::exchange(traced, std::vector(count + 1, 0.0)));
    forward[Pools::target] = 1;
    for (Id pool = 1; pool < count; ++pool) {
      for (const auto& [origin, amount] : interval->origins.row(pool)) {
        if (origin == count) {
          traced[pool] = forward[pool] * amount;
          continue;
        }
        const double flux = interval->backward[origin] * amount * forward[pool];
        reactive[origin * count + pool] += flux;
        committor[pool] += flux * std::min(1.0, forward[pool]);
        weights[pool] += flux;
      }
    }
  }
  for (Id pool = 0; pool < count; ++pool)
    committor[pool] = weights[pool] > 0 ? committor[pool] / weights[pool] : 0;
}

}  // namespace mmsm
