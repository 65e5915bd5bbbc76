#include "count/contacts.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "count/families.h"

namespace mmsm {
namespace {

/// More would not change the verdict, only the time that it takes.
constexpr Index enough_frames = 6000;
/// A bond must last this many times as long as the commonest one does, but need not last longer
/// than these shares of the time that the runs have reached, and of a single run.
constexpr double lifetimes = 1.5;
constexpr double most_of_the_span = 1.0 / 30;
constexpr double most_of_a_run = 1.0 / 6;
/// A larger cluster changes so often that no two of its stays have the same rate.
constexpr Id largest_product = 128;

/// The windows that the product of a join lasted, and whether it then shrank.
struct Stay {
  Id windows;
  bool parted;
};

Stay stay_after(const StateSpace& states, const RunLineages& run, const Visit& host) {
  const Visit* visit = &run.visits[host.next];
  const Id size = states.size_of(visit->state);
  Id windows = visit->windows();
  for (; visit->next >= 0; windows += visit->windows()) {
    visit = &run.visits[visit->next];
    if (states.size_of(visit->state) != size) return {windows, states.size_of(visit->state) < size};
  }
  return {windows, false};
}

/// The log-rank test of whether partings are likelier at low ages, over sets of stays that each
/// have a rate of their own.
class Excess {
 public:
  /// Sets the ages from `first` up to `end` against all later ones.
  void add(std::span<const Stay> stays, Id first, Id end) {
    std::array<double, 2> watched{};
    std::array<double, 2> parted{};
    for (const Stay& stay : stays) {
      if (stay.windows <= first) continue;
      watched[0] += std::min(stay.windows, end) - first;
      watched[1] += std::max(0, stay.windows - end);
      parted[stay.windows <= end ? 0 : 1] += stay.parted ? 1 : 0;
    }
    if (watched[1] == 0) return;
    const double share = watched[0] / (watched[0] + watched[1]);
    const double partings = parted[0] + parted[1];
    score_ += parted[0] - partings * share;
    variance_ += partings * share * (1 - share) * (1 - partings / (watched[0] + watched[1]));
  }

  /// A few partings are too far from normal for their standard error alone.
  [[nodiscard]] bool shows() const {
    return score_ > std::max(std::log(1.25) * variance_, 4 * (std::sqrt(variance_) + 1));
  }

 private:
  double score_ = 0;
  double variance_ = 0;
};

using StaySets = std::vector<std::vector<Stay>>;

bool has_excess(const StaySets& sets, Id first, Id run_length) {
  for (Id span = 1; 10 * span < run_length; span *= 2) {
    Excess excess;
    for (const std::vector<Stay>& stays : sets) excess.add(stays, first, first + span);
    if (excess.shows()) return true;
  }
  return false;
}

/// The stays of each product, under each of the runs' conditions.
struct Joins {
  Joins(const Counts& counts, const Lineages& lineages) {
    const StateSpace& states = lineages.states;
    std::map<Id, StaySets> by_join;
    std::map<NamedValues, std::size_t> conditions;
    std::vector<Id> lengths;
    std::vector<Id> fresh_lengths;
    for (std::size_t i = 0; i < lineages.runs.size(); ++i) {
      const RunLineages& run = lineages.runs[i];
      if (run.visits.empty()) continue;
      const std::size_t place =
          conditions.try_emplace(counts.runs[i].info.parameters, conditions.size()).first->second;
      lengths.push_back(0);
      for (const Visit& visit : run.visits) {
        lengths.back() = std::max(lengths.back(), visit.start + visit.frames);
        if (visit.next < 0) continue;
        const Id product = run.visits[visit.next].state;
        const Id size = states.size_of(product);
        const Stay stay = size > states.size_of(visit.state) && size <= largest_product
                              ? stay_after(states, run, visit)
                              : Stay{};
        if (stay.windows == 0) continue;
        by_join[product].resize(conditions.size());
        by_join[product][place].push_back(stay);
      }
      if (!counts.runs[i].info.parent.known()) fresh_lengths.push_back(lengths.back());
    }
    if (by_join.empty()) return;
    // The sampling loop cuts planted runs short, which must not change what counts as a bond.
    if (!fresh_lengths.empty()) lengths = fresh_lengths;
    std::ranges::sort(lengths);
    run_length = lengths[lengths.size() / 2];
    const auto count = [](const auto& join) {
      std::size_t stays = 0;
      for (const std::vector<Stay>& by_age : join.second) stays += by_age.size();
      return stays;
    };
    commonest = std::move(std::ranges::max_element(by_join, {}, count)->second);
    for (auto& [join, sets] : by_join) std::ranges::move(sets, std::back_inserter(others));
  }

  StaySets commonest;
  StaySets others;
  /// The median, in lags.
  Id run_length = 0;
};

/// The most frames that any run's family had been through when it began.
Index oldest_start(const Counts& counts) { return std::ranges::max(run_ages(counts)); }

Contacts::Survival survival_of(const StaySets& sets) {
  Contacts::Survival all;
  for (const std::vector<Stay>& stays : sets) {
    for (const auto& [windows, parted] : stays) {
      all.reached.resize(std::max<std::size_t>(all.reached.size(), windows));
      all.parted.resize(all.reached.size());
      ++all.reached[windows - 1];
      all.parted[windows - 1] += parted ? 1 : 0;
    }
  }
  std::partial_sum(all.reached.rbegin(), all.reached.rend(), all.reached.rbegin());
  return all;
}

}  // namespace

Contacts::Contacts(const Context& context, const Counts& counts, Index bridge) : lag_(counts.lag) {
  const Joins joins(
      counts, trace_lineages(context, counts, alike_types(counts), {bridge, 0}, enough_frames));
  commonest_ = survival_of(joins.commonest);
  Id age = 0;
  while (20 * age < joins.run_length && has_excess(joins.commonest, age, joins.run_length))
    age += 1 + age / 4;
  if (age == 0 && !has_excess(joins.others, 0, joins.run_length)) return;

  // Larger clusters are slower to drift apart than the commonest pair.
  const Id brief = std::max(age, 1) + 1;
  const auto later = [&](const std::vector<double>& values) {
    return std::accumulate(values.begin() + std::min<Index>(brief, std::ssize(values)),
                           values.end(), 1.0);
  };
  const double lifetime = later(commonest_.reached) / later(commonest_.parted);
  double early = 0;
  for (Id k = 0; k < brief && k < std::ssize(commonest_.parted); ++k)
    early += commonest_.parted[k] - commonest_.reached[k] / lifetime;
  excess_share_ = std::max(0.0, early / commonest_.reached.front());
  // A subunit that holds by one bond leaves as soon as it would leave a pair. How many do so
  // depends on how fast the cluster grows, and so on the concentration, which no rate constant may.
  const Index bridged_windows = bridge / lag_;
  const auto run = static_cast<double>(joins.run_length + bridged_windows);
  const double span = run + static_cast<double>(oldest_start(counts)) / static_cast<double>(lag_);
  const double lasting =
      std::min({lifetimes * lifetime, most_of_the_span * span, most_of_a_run * run});
  frames_ = lag_ * std::max<Index>(brief, std::llround(lasting));
}

Table Contacts::table() const {
  Table table{
      {"age", Table::Integers{}}, {"reached", Table::Integers{}}, {"parted", Table::Integers{}}};
  for (Index age = 0; age < std::ssize(commonest_.reached); ++age) {
    table.add_row({lag_ * (age + 1), Index{std::llround(commonest_.reached[age])},
                   Index{std::llround(commonest_.parted[age])}});
  }
  table.add_column("contact", Table::Integers(table.rows(), frames_));
  return table;
}

}  // namespace mmsm
