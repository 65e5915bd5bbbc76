#include "models/reactions/fitted/large_windows.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "models/reactions/fitted/group_census.h"

namespace mmsm {
namespace {

/// Monomer concentrations within this ratio share an Exchange.
constexpr double exchange_ratio = 1.01;

/// The expected number of the rarer kind of event, given the difference, if the two means multiply
/// to `product`. It is a ratio of Bessel functions: Amos's bound, refined by their recurrence.
double hidden_pairs(double product, Id difference) {
  constexpr int refinements = 12;
  const double order = std::abs(difference) + refinements;
  double pairs =
      2 * product / (order + 0.5 + std::sqrt((order + 1.5) * (order + 1.5) + 4 * product));
  for (int k = refinements; k > 0; --k) pairs = product / (std::abs(difference) + k + pairs);
  return pairs;
}

/// Without fresh states, a group's number is that of its state.
class WindowCollector {
 public:
  WindowCollector(const Lineages& lineages, const StepNetwork& network, Tallies& seen)
      : lineages_(lineages),
        network_(network),
        count_(network.states.count()),
        steps_(Index{count_} * count_, -1),
        seen_(seen) {
    for (Id r = network.own_steps; r < network.fitted_steps; ++r)
      steps_[Index{network.steps[r].guest} * count_ + network.steps[r].host] = r;
  }

  void add_run(const RunLineages& run, Index setting, double box) {
    setting_ = setting;
    GroupCensus census(run, network_.grouping);
    frames_ = census.frames;
    const std::vector<Change> changes = changes_in(run);
    auto change = changes.begin();
    std::array<std::vector<double>, 2> windows{std::vector<double>(count_),
                                               std::vector<double>(count_)};
    census.enter(0);
    for (Id frame = 0; frame < frames_; ++frame) {
      const std::vector<double> now = census.clusters;
      const std::vector<Id> present = census.present;
      census.enter(frame + 1);
      const std::vector<double>& next = census.present.empty() ? now : census.clusters;
      const double monomers = (now[0] + next[0] + 0.1) / 2 / box;
      for (const Id host : present) {
        if (host < network_.own_states) continue;
        windows[is_late(frame) ? 1 : 0][host] += now[host];
        add_exchange(frame, host, monomers, 0, now[host]);
      }
      for (; change != changes.end() && change->frame == frame; ++change) {
        add_exchange(frame, change->host, monomers, 0, -1);
        add_exchange(frame, change->host, monomers, change->gain, 1);
      }
      add_pairs(frame, present, now, next, box);
    }
    for (const bool late : {false, true}) {
      for (Id parent = network_.own_states; parent < count_; ++parent)
        add_splitting(parent, windows[late ? 1 : 0][parent], late);
    }
  }

  /// By place, half of the run, concentration and gain.
  std::map<std::tuple<Index, bool, Index, Id>, LargeWindows::Exchange> exchanges;

 private:
  /// A window in which a cluster gained or lost monomers.
  struct Change {
    Id frame;
    Id host;
    Id gain;
  };

  [[nodiscard]] bool is_late(Id frame) const { return 2 * frame >= frames_; }
  [[nodiscard]] Id size_of(Id state) const { return network_.states.size_of(state); }

  [[nodiscard]] Id nearest(Id size) const {
    if (size <= network_.growth.own_sizes) return network_.main_state(size);
    Id state = network_.own_states;
    while (state + 1 < count_ && Index{size} * size > Index{size_of(state)} * size_of(state + 1))
      ++state;
    return state;
  }

  /// -1 if the model has no such step.
  [[nodiscard]] Index place_for(Id guest, Id host, bool backward) const {
    const Id step = steps_[Index{std::min(guest, host)} * count_ + std::max(guest, host)];
    return step < 0 ? -1 : place_of(setting_, network_.fitted_steps, step, backward);
  }
  [[nodiscard]] Index place_of_split(Id guest, Id parent) const {
    return place_for(guest, nearest(size_of(parent) - size_of(guest)), true);
  }

  static void add(StepValues& all, StepValues& of_late, Index place, bool late, double amount) {
    if (place < 0) return;
    all[place] += amount;
    if (late) of_late[place] += amount;
  }

  /// By rising frame. It tallies the guests that are no monomers.
  std::vector<Change> changes_in(const RunLineages& run) {
    const auto group_of = [&](Id visit) {
      return network_.grouping.group_of[run.visits[visit].state];
    };
    const auto size = [&](Id visit) { return lineages_.states.size_of(run.visits[visit].state); };
    const auto last_frame = [&](Id visit) {
      return run.visits[visit].start + run.visits[visit].frames - 1;
    };
    std::vector<Id> before(run.visits.size(), -1);
    std::vector<Id> gains(run.visits.size(), 0);
    for (Id visit = 0; visit < std::ssize(run.visits); ++visit) {
      if (const Id next = run.visits[visit].next; next >= 0) {
        before[next] = visit;
        gains[visit] = size(next) - size(visit);
      }
    }
    for (const auto& [guest, met, joins] : run.meetings) {
      const Id host = joins ? met : before[met];
      if (host < 0 || size(guest) == 1 || group_of(host) < network_.own_states ||
          run.visits[host].next < 0)
        continue;
      gains[host] += joins ? -size(guest) : size(guest);
      Id piece = group_of(guest);
      while (!joins && 2 * size_of(piece) > size_of(group_of(host))) --piece;
      add(seen_.events, seen_.late_events,
          joins ? place_for(piece, group_of(host), false) : place_of_split(piece, group_of(host)),
          is_late(last_frame(host)), 1);
    }
    std::vector<Change> changes;
    for (Id visit = 0; visit < std::ssize(run.visits); ++visit) {
      if (gains[visit] != 0 && group_of(visit) >= network_.own_states)
        changes.push_back({last_frame(visit), group_of(visit), gains[visit]});
    }
    return sorted_by<Change>(&Change::frame, frames_ + 1, changes);
  }

  void add_exchange(Id frame, Id host, double monomers, Id gain, double windows) {
    const Index place = place_for(0, host, false);
    const Index level = std::llround(std::log(monomers) / std::log(exchange_ratio));
    LargeWindows::Exchange& exchange =
        exchanges
            .try_emplace({place, is_late(frame), level, gain},
                         LargeWindows::Exchange{place, is_late(frame), gain})
            .first->second;
    exchange.windows += windows;
    exchange.monomers += windows * monomers;
  }

  // Where clusters coalesce, the pairs within a window are those at its start times the share of
  // the clusters that are left at its end.
  void add_pairs(Id frame, std::span<const Id> present, std::span<const double> now,
                 std::span<const double> next, double box) {
    const double left = std::min(1.0, (std::accumulate(next.begin() + 1, next.end(), 1.0)) /
                                          std::accumulate(now.begin() + 1, now.end(), 1.0));
    for (const Id host : present) {
      for (const Id guest : present) {
        if (host < network_.own_states || guest > host) break;
        if (guest == 0) continue;
        add(seen_.exposures, seen_.late_exposures, place_for(guest, host, false), is_late(frame),
            left * now[host] * (now[guest] - (guest == host ? 1 : 0)) / box);
      }
    }
  }

  void add_splitting(Id parent, double windows, bool late) {
    seen_.times[parent] += windows;
    const double half = size_of(parent) / 2.0;
    for (Id guest = 1; windows > 0 && size_of(guest) <= half; ++guest) {
      // The sizes that this guest stands for. The last takes all up to the half.
      const double size = size_of(guest);
      const double low =
          network_.is_followed(guest)
              ? size - 0.5
              : std::max(2 * network_.growth.own_sizes + 0.5, std::sqrt(size * size_of(guest - 1)));
      const double high = network_.is_followed(guest) ? size + 0.5
                          : size_of(guest + 1) > half ? half
                                                      : std::sqrt(size * size_of(guest + 1));
      const Index place = place_of_split(guest, parent);
      const bool halved = nearest(size_of(parent) - size_of(guest)) == guest;
      add(seen_.exposures, seen_.late_exposures, place, late,
          windows * (std::min(high, half) - low) * (halved ? 2 : 1));
    }
  }

  const Lineages& lineages_;
  const StepNetwork& network_;
  Id count_;
  /// By guest and host.
  std::vector<Id> steps_;
  Tallies& seen_;
  /// Of the present run.
  Index setting_ = 0;
  Id frames_ = 0;
};

void add_values(const std::vector<double>& more, std::vector<double>& sums) {
  std::ranges::transform(more, sums, sums.begin(), std::plus());
}

}  // namespace

LargeWindows::LargeWindows(const Context& context, const Counts& counts, const Lineages& lineages,
                           const StepNetwork& network, std::span<const Index> settings,
                           double reference) {
  if (!network.growth.is_coarse()) return;
  const StepValues zeros(place_of(std::ranges::max(settings) + 1, network.fitted_steps, 0, false),
                         0.0);
  seen_ = {0, zeros, zeros, zeros, zeros, std::vector<double>(network.fitted_states, 0.0), {}};
  WindowCollector collector(lineages, network, seen_);
  for (std::size_t i = 0; i < lineages.runs.size(); ++i) {
    context.progress("fitting", 0);
    collector.add_run(lineages.runs[i], settings[i], counts.volume(counts.runs[i]) * reference);
  }
  for (const auto& [key, exchange] : collector.exchanges) {
    if (exchange.windows > 0) exchanges_.push_back(exchange);
  }
}

void LargeWindows::add_to(const StepValues& logs, Tallies& tallies) const {
  if (seen_.events.empty()) return;
  for (const auto part : {&Tallies::events, &Tallies::exposures, &Tallies::late_events,
                          &Tallies::late_exposures, &Tallies::times})
    add_values(seen_.*part, tallies.*part);
  for (const auto& [place, late, gain, windows, monomers] : exchanges_) {
    const double pairs = hidden_pairs(
        std::exp(std::min(logs[place] + logs[place + 1], 100.0)) * monomers / windows, gain);
    for (const int way : {0, 1}) {
      const double events = windows * (pairs + std::max(0, way == 0 ? gain : -gain));
      const double exposure = way == 0 ? monomers : windows;
      tallies.events[place + way] += events;
      tallies.exposures[place + way] += exposure;
      tallies.late_events[place + way] += late ? events : 0;
      tallies.late_exposures[place + way] += late ? exposure : 0;
    }
  }
}

}  // namespace mmsm
