#include "count/alike_types.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/labels.h"
#include "core/moments.h"

namespace mmsm {
namespace {

/// Two types differ if they do so by this share, and by this many standard errors.
constexpr double least_difference = 0.1;
constexpr double least_errors = 4;

/// How often each two types were on opposite sides of a join or a split in one run, and how often
/// they would be if types were dealt at random.
struct Pairings {
  Pairings(const Counts& counts, const RunCounts& run)
      : types(counts.states.type_names().size()), seen(types * types, 0.0), expected(seen) {
    const StateSpace& states = counts.states;
    double total = 0;
    for (const ReactionCount& reaction : run.reactions) {
      for (const std::vector<Id>* side : {&reaction.reactants, &reaction.products}) {
        if (side->size() < 2) continue;
        const double events =
            static_cast<double>(reaction.events) / static_cast<double>(counts.lag);
        total += events;
        add(states, side->front(), side->back(), events);
      }
    }
    const std::vector<double> shares = states.mass_by_type(counts.mass_in(run, 0));
    for (std::size_t k = 0; k < seen.size(); ++k)
      expected[k] = total * shares[k / types] * shares[k % types];
  }

  void add(const StateSpace& states, Id first, Id second, double events) {
    const double weight = events / 2 / states.size_of(first) / states.size_of(second);
    for (std::size_t a = 0; a < types; ++a) {
      for (std::size_t b = 0; b < types && states.composition(first)[a] > 0; ++b) {
        const double pairs = weight * states.composition(first)[a] * states.composition(second)[b];
        seen[a * types + b] += pairs;
        seen[b * types + a] += pairs;
      }
    }
  }

  std::size_t types;
  std::vector<double> seen;
  std::vector<double> expected;
};

/// Whether types `first` and `second` meet the type `partner` at different rates.
bool differ_toward(std::span<const Pairings> runs, std::size_t first, std::size_t second,
                   std::size_t partner) {
  const std::size_t a = first * runs.front().types + partner;
  const std::size_t b = second * runs.front().types + partner;
  Moments excess;
  double variance = 0;
  for (const Pairings& run : runs) {
    if (run.expected[a] == 0 || run.expected[b] == 0) continue;
    const double share = run.expected[a] / (run.expected[a] + run.expected[b]);
    excess.add(run.seen[a] - share * (run.seen[a] + run.seen[b]));
    variance += share * (1 - share) * (run.seen[a] + run.seen[b]);
  }
  if (variance == 0) return false;
  // A long-lived cluster repeats its composition in many events, which only the runs' scatter
  // shows.
  const auto count = static_cast<double>(excess.count());
  const double error = std::max(std::sqrt(variance), count > 1 ? count * excess.error() : 0);
  return count * std::abs(excess.mean()) >
         std::max(least_errors * error, least_difference * variance);
}

/// Whether the types spread the events over so many compositions that telling them apart needs a
/// reason.
bool types_scatter(const StateSpace& states) {
  std::set<State> makeups;
  std::set<Id> sizes;
  for (Id state = 0; state < states.count(); ++state) {
    makeups.insert(states.makeup(state));
    sizes.insert(states.size_of(state));
  }
  return makeups.size() > 3 * sizes.size();
}

bool are_alike(std::span<const Pairings> runs, std::size_t first, std::size_t second,
               bool scattered) {
  const std::size_t types = runs.front().types;
  double evidence = 0;
  for (std::size_t partner = 0; partner < types; ++partner) {
    if (differ_toward(runs, first, second, partner)) return false;
    for (const Pairings& run : runs) {
      evidence +=
          std::min(run.expected[first * types + partner], run.expected[second * types + partner]);
    }
  }
  // With fewer events, the test would miss rates that differ threefold.
  return scattered || evidence >= 4 * least_errors * least_errors;
}

std::vector<Id> each_apart(const StateSpace& states) {
  std::vector<Id> classes(states.type_names().size());
  std::iota(classes.begin(), classes.end(), 0);
  return classes;
}

}  // namespace

TypeClasses::TypeClasses(const StateSpace& states) : TypeClasses(states, each_apart(states)) {}

TypeClasses::TypeClasses(const StateSpace& states, std::vector<Id> classes)
    : descriptors(states.descriptors()), of_type(std::move(classes)) {
  if (of_type.empty() || of_type.back() + 1 == std::ssize(of_type)) return;
  // A class has the name of its first type, and descriptors list their types in sorted order.
  std::vector<std::string> names;
  for (std::size_t type = 0; type < of_type.size(); ++type) {
    if (of_type[type] == std::ssize(names)) names.push_back(states.type_names()[type]);
  }
  std::vector<std::string> sorted = names;
  std::ranges::sort(sorted);
  for (Id& place : of_type)
    place = static_cast<Id>(std::ranges::find(sorted, names[place]) - sorted.begin());
  descriptors.types = names.size() > 1 ? marked_as_named(sorted) : std::vector<std::string>();
}

State TypeClasses::pooled(const State& state) const {
  if (!pools()) return state;
  const std::size_t first = 1 + descriptors.counts.size();
  State pooled(state.begin(), state.begin() + static_cast<Index>(first));
  pooled.resize(first + descriptors.types.size(), 0);
  for (std::size_t type = 0; type < of_type.size() && pooled.size() > first; ++type)
    pooled[first + of_type[type]] += state[first + type];
  return pooled;
}

TypeClasses alike_types(const Counts& counts) {
  if (!counts.states.is_mixture()) return TypeClasses(counts.states);
  std::vector<Pairings> runs;
  runs.reserve(counts.runs.size());
  for (const RunCounts& run : counts.runs) runs.emplace_back(counts, run);
  const bool scattered = types_scatter(counts.states);
  std::vector<Id> classes;
  std::vector<std::size_t> leaders;
  for (std::size_t type = 0; type < runs.front().types; ++type) {
    const auto same = std::ranges::find_if(
        leaders, [&](std::size_t leader) { return are_alike(runs, leader, type, scattered); });
    classes.push_back(static_cast<Id>(same - leaders.begin()));
    if (same == leaders.end()) leaders.push_back(type);
  }
  return {counts.states, std::move(classes)};
}

}  // namespace mmsm
