#include "models/reactions/fitted/growth.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "core/moments.h"
#include "models/reactions/fitted/bond_trend.h"

namespace mmsm {
namespace {

/// The last size of a model without size classes.
constexpr Id most_size = 800;
/// The sizes with states of their own, in a model with classes. Runs that pass the most get the
/// fewest.
constexpr Id fewest_own_sizes = 32;
constexpr Id most_own_sizes = 128;
constexpr double coarse_ratio = 1.25;
/// A cluster has had the chance to grow once others would have grown this often in its place.
constexpr double enough_chances = 10;
/// The same for one that looks closed.
constexpr double chances_if_closed = 2;
/// One that has grown this often has shown all that the common guests make of it.
constexpr double enough_gains = 30;

/// Whether all its subunits can have the same number of bonds, as in a ring or a shell.
bool looks_closed(const Group& group) {
  const double valence = 2 * group.total_bonds() / group.size();
  return group.size() > 3 && valence > 1.95 &&
         std::abs(valence - std::round(valence)) * group.size() < 0.5;
}

/// What the runs show of how clusters grow.
struct GrowthRecord {
  GrowthRecord(const Counts& counts, const Lineages& lineages, const Grouping& grouping) {
    const auto group_of = [&](const Visit& visit) -> const Group& {
      return grouping.groups[grouping.group_of[visit.state]];
    };
    for (const Group& group : grouping.groups) largest = std::max(largest, group.size());
    closed = std::ranges::any_of(grouping.groups, [&](const Group& group) {
      return group.size() == largest && looks_closed(group);
    });
    chances.assign(largest + 1, 0.0);
    gains = chances;
    for (std::size_t i = 0; i < lineages.runs.size(); ++i) {
      const RunLineages& run = lineages.runs[i];
      // A cluster's chance to grow goes by the concentration of the others, summed over time.
      std::vector<double> met(counts.runs[i].info.frames + counts.bridge + 2, 0.0);
      for (const Visit& visit : run.visits) {
        met[visit.start + 1] += visit.copies / counts.volume(counts.runs[i]);
        met[visit.start + visit.windows() + 1] -= visit.copies / counts.volume(counts.runs[i]);
      }
      for (int sums = 0; sums < 2; ++sums) std::partial_sum(met.begin(), met.end(), met.begin());
      for (const Visit& visit : run.visits) {
        const Id size = group_of(visit).size();
        chances[size] += visit.copies * (met[visit.start + visit.windows()] - met[visit.start]);
        if (visit.next < 0 || group_of(run.visits[visit.next]).size() <= size) continue;
        gains[size] += visit.copies;
        gains_of_makeup[group_of(visit).makeup] += visit.copies;
      }
      for (const auto& [guest, host, joins] : run.meetings) {
        largest_guest = std::max(largest_guest, group_of(run.visits[guest]).size());
        if (joins && 2 * group_of(run.visits[host]).size() >= largest - 1)
          guests_of_large[group_of(run.visits[guest]).makeup] += run.visits[guest].copies;
      }
    }
  }

  /// Sets the largest clusters against the median size, taking as many as it needs to tell.
  [[nodiscard]] bool has_stopped() const {
    std::vector<double> rates;
    const double enough = std::min(enough_chances, std::ranges::max(gains));
    for (Id size = 1; size <= largest; ++size) {
      if (gains[size] >= enough && chances[size] > 0) rates.push_back(gains[size] / chances[size]);
    }
    if (rates.empty()) return true;
    std::ranges::sort(rates);
    double seen = 0;
    double expected = 0;
    for (Id size = largest; size > 0 && expected < (closed ? chances_if_closed : enough_chances);
         --size) {
      seen += gains[size];
      expected += rates[rates.size() / 2] * chances[size];
    }
    return seen <= 0.3 * expected;
  }

  /// The guests by which the larger clusters mostly grow.
  [[nodiscard]] std::vector<State> common_guests() const {
    double total = 0;
    for (const auto& guest : guests_of_large) total += guest.second;
    std::vector<State> common;
    for (const auto& [makeup, joins] : guests_of_large) {
      if (joins >= 0.1 * total) common.push_back(makeup);
    }
    return common;
  }

  Id largest = 1;
  /// Whether one of that size looks closed.
  bool closed = false;
  Id largest_guest = 1;
  /// By size.
  std::vector<double> chances;
  std::vector<double> gains;
  std::map<State, double> gains_of_makeup;
  std::map<State, double> guests_of_large;
};

/// How the composition of the larger clusters goes with their size.
class CompositionTrend {
 public:
  CompositionTrend(std::span<const Group> groups, Id largest) {
    for (std::size_t type = 1; type < groups.front().makeup.size(); ++type) {
      Moments size;
      Moments number;
      Moments product;
      for (const Group& group : groups) {
        if (3 * group.size() < largest) continue;
        size.add(group.size(), group.windows + 1);
        number.add(group.makeup[type], group.windows + 1);
        product.add(static_cast<double>(group.size()) * group.makeup[type], group.windows + 1);
      }
      const double slope = size.spread() > 0.5 ? (product.mean() - size.mean() * number.mean()) /
                                                     std::pow(size.spread(), 2)
                                               : number.mean() / size.mean();
      lines_.emplace_back(number.mean() - slope * size.mean(), slope);
    }
  }

  /// Whether each type's number is within 1 of the trend.
  [[nodiscard]] bool holds(const State& makeup) const {
    for (std::size_t type = 0; type < lines_.size(); ++type) {
      if (std::abs(lines_[type].first + lines_[type].second * makeup[0] - makeup[1 + type]) > 0.99)
        return false;
    }
    return true;
  }

 private:
  /// By type, an intercept and a slope.
  std::vector<std::pair<double, double>> lines_;
};

/// Adds the makeups by which monomers would build any that no two others make.
void connect(std::set<State>& makeups) {
  for (auto makeup = makeups.rbegin(); makeup != makeups.rend() && makeup->front() > 1; ++makeup) {
    const auto makes = [&](const State& part) {
      return makeups.contains(combined(*makeup, part, -1));
    };
    if (std::ranges::any_of(makeups, makes)) continue;
    State monomer(makeup->size(), 0);
    monomer[std::max_element(makeup->begin() + 1, makeup->end()) - makeup->begin() -
            (monomer.size() == 1 ? 1 : 0)] = 1;
    monomer[0] = 1;
    const State rest = combined(*makeup, monomer, -1);
    // The iterator stays at this makeup, as only smaller ones are added.
    const State state = *makeup;
    makeups.insert({monomer, rest});
    makeup = std::prev(std::make_reverse_iterator(makeups.find(state)));
  }
}

void coarsen(const Growth& growth, Grouping& grouping) {
  std::vector<Group> groups;
  std::map<Id, Id> by_size;
  const auto add = [&](Group group) {
    by_size[group.size()] = static_cast<Id>(groups.size());
    groups.push_back(std::move(group));
  };
  for (const Group& group : grouping.groups) {
    if (group.size() <= growth.own_sizes) add(group);
  }
  const auto count = static_cast<Id>(groups.size());
  for (Id size = 1; size <= 2 * growth.own_sizes; ++size) {
    if (!by_size.contains(size)) add({{}, {size}});
  }
  for (double size = 2 * growth.own_sizes * std::sqrt(coarse_ratio); size <= growth.largest_seen;
       size *= coarse_ratio)
    add({{}, {static_cast<Id>(size)}});

  std::vector<Id> places;
  for (const Group& group : grouping.groups) {
    if (std::ssize(places) < count) {
      places.push_back(static_cast<Id>(places.size()));
      continue;
    }
    const double reach = group.size() > 2 * growth.own_sizes ? std::sqrt(coarse_ratio) : 1;
    Group& merged = groups[places.emplace_back(
        std::prev(by_size.upper_bound(static_cast<Id>(group.size() * reach)))->second)];
    merged.windows += group.windows;
    merged.entries += group.entries;
  }
  for (Id& group : grouping.group_of) group = group < 0 ? -1 : places[group];
  grouping.groups = std::move(groups);
}

}  // namespace

State combined(State first, const State& second, Id sign) {
  for (std::size_t k = 0; k < first.size(); ++k) first[k] += sign * second[k];
  return first;
}

bool can_have_classes(const Lineages& lineages, std::span<const Group> groups) {
  const Descriptors& descriptors = lineages.states.descriptors();
  return descriptors.types.empty() && descriptors.bond_counts() == descriptors.shown_counts() &&
         std::ranges::count(groups, 1, &Group::size) == 1;
}

Growth add_unseen_groups(const Counts& counts, const Lineages& lineages, SizeHints hints,
                         Grouping& grouping) {
  const GrowthRecord record(counts, lineages, grouping);
  const BondTrend bonds(grouping.groups, record.has_stopped() ? 0 : hints.target);
  Id subunits = 0;
  for (const RunCounts& run : counts.runs) subunits = std::max(subunits, run.info.subunits);

  Growth growth{SizeLimit::none, record.largest, 2 * record.largest_guest};
  Id top = std::min({trend_reach * record.largest, most_size, subunits});
  if (hints.largest > 0) {
    std::tie(growth.limit, top) =
        std::pair(hints.largest > most_size ? SizeLimit::none : SizeLimit::given,
                  std::min(hints.largest, most_size));
  } else if (record.has_stopped()) {
    std::tie(growth.limit, top) = std::pair(SizeLimit::runs, record.largest);
  } else if (bonds.closes()) {
    std::tie(growth.limit, top) = std::pair(SizeLimit::shell, hints.target);
  }
  const bool coarse = record.largest + 2 > most_own_sizes;
  const bool merging = 4 * record.largest_guest >= record.largest;
  // What two common clusters make should go by their own rates, and not by a rule for all sizes.
  const Id merged = merging ? std::min(3 * record.largest / 2, most_own_sizes) : 0;
  if ((growth.limit == SizeLimit::none || record.largest > most_seen_size) &&
      can_have_classes(lineages, grouping.groups) && (lineages.timed || !coarse)) {
    growth.limit = SizeLimit::none;
    top = growth.own_sizes =
        coarse ? fewest_own_sizes
               : std::max({record.largest + 2, merged,
                           std::min(fewest_own_sizes, trend_reach * record.largest),
                           hints.target <= most_own_sizes ? hints.target : 0});
  }
  // Where clusters of all the sizes seen join each other, larger ones will too.
  if (merging || (growth.is_coarse() && growth.largest_guest > top))
    growth.largest_guest = growth.own_sizes > 0 ? std::numeric_limits<Id>::max() : top;
  if (growth.is_coarse()) {
    coarsen(growth, grouping);
    bonds.fill(lineages.states.descriptors(), grouping.groups);
    grouping.sort();
    return growth;
  }

  std::set<State> makeups;
  for (const Group& group : grouping.groups) makeups.insert(group.makeup);
  const std::set<State> seen = makeups;
  const CompositionTrend compositions(grouping.groups, record.largest);
  const std::vector<State> guests = record.common_guests();
  // A makeup that is added comes later in the set, and grows in its turn.
  for (const State& makeup : makeups) {
    if (const auto gains = record.gains_of_makeup.find(makeup);
        gains != record.gains_of_makeup.end() && gains->second >= enough_gains)
      continue;
    for (const State& guest : guests) {
      const State grown = combined(makeup, guest);
      if (makeup >= guest && grown[0] <= top && 2 * grown[0] > record.largest &&
          compositions.holds(grown))
        makeups.insert(grown);
    }
  }
  connect(makeups);

  for (const State& makeup : makeups) {
    if (!seen.contains(makeup)) grouping.groups.push_back({{}, makeup});
  }
  bonds.fill(lineages.states.descriptors(), grouping.groups);
  grouping.sort();
  if (growth.own_sizes > 0) growth.own_sizes = grouping.groups.back().size();
  return growth;
}

}  // namespace mmsm
