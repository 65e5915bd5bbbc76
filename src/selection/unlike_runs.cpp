#include "selection/unlike_runs.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.h"

namespace mmsm {
namespace {

/// Runs of one model scatter by more than their counts' noise, as bonds that flicker come in
/// bursts, and crowding changes with the concentration. So a difference must be this large, too.
constexpr double plain_ratio = 1.35;
constexpr double plain_errors = 6;

/// By state: the windows that saw the event, and those in which it could have happened.
struct Sightings {
  std::vector<double> seen;
  std::vector<double> exposure;
};

/// State 0 stands for all monomers.
Sightings sightings_in(const Counts& counts, const RunCounts& run, bool of_splits) {
  const StateSpace& states = counts.states;
  Sightings sightings{std::vector<double>(states.count(), 0.0),
                      std::vector<double>(states.count(), 0.0)};
  for (const Transition& t : run.transitions) {
    const Id size = states.size_of(t.from);
    if (of_splits == (size == 1)) continue;
    const double clusters = static_cast<double>(t.subunits) / size;
    const Id after = states.size_of(t.to);
    // How often a cluster that grows fast is seen to shrink goes by the concentration.
    if (of_splits && after > size) continue;
    const Id place = of_splits ? t.from : 0;
    sightings.exposure[place] +=
        of_splits ? clusters : clusters * (t.monomers - 1) / counts.volume(run);
    if (of_splits ? after < size : after == 2)
      sightings.seen[place] += of_splits ? clusters : clusters / 2;
  }
  return sightings;
}

struct RunRate {
  Index run;
  double seen;
  double expected;

  [[nodiscard]] double ratio() const { return (seen + 1) / (expected + 1); }
};

/// By rising ratio, in separate events.
std::vector<RunRate> run_rates(const Counts& counts, const SettingGroup& group, bool of_splits) {
  std::vector<std::pair<Index, Sightings>> runs;
  std::vector<double> seen(counts.states.count(), 0.0);
  std::vector<double> exposure(seen);
  for (Index run = 0; run < std::ssize(counts.runs); ++run) {
    if (group.members[run] == 0) continue;
    const Sightings& sightings =
        runs.emplace_back(run, sightings_in(counts, counts.runs[run], of_splits)).second;
    std::ranges::transform(seen, sightings.seen, seen.begin(), std::plus());
    std::ranges::transform(exposure, sightings.exposure, exposure.begin(), std::plus());
  }
  std::vector<RunRate> rates;
  const auto lag = static_cast<double>(counts.lag);
  for (const auto& [run, tally] : runs) {
    RunRate rate{run, 0, 0};
    for (std::size_t state = 0; state < seen.size(); ++state) {
      rate.seen += tally.seen[state] / lag;
      if (seen[state] > 0)
        rate.expected += tally.exposure[state] * seen[state] / exposure[state] / lag;
    }
    if (rate.expected > 0) rates.push_back(rate);
  }
  std::ranges::stable_sort(rates, {}, &RunRate::ratio);
  return rates;
}

/// The first `slow` runs against the others.
struct Division {
  std::size_t slow = 0;
  double ratio = 1;
  double errors = 0;
};

Division plainest_division(std::span<const RunRate> rates) {
  RunRate low{0, 0, 0};
  RunRate all = low;
  for (const RunRate& rate : rates) all = {0, all.seen + rate.seen, all.expected + rate.expected};
  Division best;
  for (std::size_t slow = 1; slow < rates.size(); ++slow) {
    low = {0, low.seen + rates[slow - 1].seen, low.expected + rates[slow - 1].expected};
    const RunRate high{0, all.seen - low.seen, all.expected - low.expected};
    const double ratio = high.ratio() / low.ratio();
    // Sorting alone puts runs apart by about twice the noise of one.
    const double noise = std::sqrt(static_cast<double>(rates.size()) / (all.seen + 1));
    const double errors =
        (std::log(ratio) - 2 * noise) / std::sqrt(1 / (low.seen + 1) + 1 / (high.seen + 1));
    if (ratio >= plain_ratio && errors > std::max(plain_errors, best.errors))
      best = {slow, ratio, errors};
  }
  return best;
}

/// A parameter of which the two sides have no value in common.
std::string telling_parameter(const Counts& counts, std::span<const RunRate> rates,
                              std::size_t slow) {
  for (const auto& entry : counts.runs[rates.front().run].info.parameters) {
    std::map<double, std::set<bool>> sides;
    for (std::size_t k = 0; k < rates.size(); ++k) {
      const NamedValues& named_values = counts.runs[rates[k].run].info.parameters;
      sides[named_values.contains(entry.first) ? named_values.at(entry.first) : infinity].insert(
          k < slow);
    }
    // Labels such as seeds differ for every run, and tell nothing.
    const bool shared = sides.size() < rates.size() || rates.size() <= 3;
    if (shared &&
        std::ranges::all_of(sides, [](const auto& side) { return side.second.size() == 1; }))
      return entry.first;
  }
  return "";
}

std::string described(const Counts& counts, std::span<const RunRate> rates, Division division,
                      bool of_splits) {
  std::vector<std::string> slow;
  std::vector<std::string> fast;
  for (std::size_t k = 0; k < rates.size(); ++k)
    (k < division.slow ? slow : fast).push_back(counts.runs[rates[k].run].info.name);
  std::ranges::sort(slow);
  std::ranges::sort(fast);
  const std::string parameter = telling_parameter(counts, rates, division.slow);
  return fmt::format(
      "runs that follow different rates are pooled: {} {:.1f} times as fast in {} as in {}; {}",
      of_splits ? "clusters split" : "dimers form", division.ratio, listed(fast, 12),
      listed(slow, 12),
      parameter.empty()
          ? "model them apart, or give what differs as a manifest's column, and `vary` it"
          : fmt::format("they differ in {0}, so give `vary = {0}`", parameter));
}

}  // namespace

std::string unlike_runs_warning(const Counts& counts, const Parameters& parameters) {
  for (const bool of_splits : {true, false}) {
    // How often the monomers of a mixture pair depends on their types.
    if (!of_splits && counts.states.is_mixture()) break;
    for (const SettingGroup& group : setting_groups(parameters, counts.infos())) {
      const std::vector<RunRate> rates = run_rates(counts, group, of_splits);
      if (const Division division = plainest_division(rates); division.slow > 0)
        return described(counts, rates, division, of_splits);
    }
  }
  return "";
}

}  // namespace mmsm
