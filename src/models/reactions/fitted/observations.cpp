#include "models/reactions/fitted/observations.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>

#include "count/place_table.h"
#include "models/reactions/fitted/group_census.h"

namespace mmsm {
namespace {

/// Monomer concentrations within this ratio may share an environment.
constexpr double environment_ratio = 1.3;

/// Each period is about half an octave of frames.
Id period_of(Index frame) {
  if (frame < 4) return 0;
  const auto octave = static_cast<Id>(std::bit_width(static_cast<std::uint64_t>(frame))) - 1;
  return 2 * (octave - 1) + static_cast<Id>(frame >> (octave - 1)) % 2;
}

/// Sums over the windows of an environment.
struct Exposure {
  /// By group.
  std::vector<double> clusters;
  std::vector<double> change;
  /// By host group and guest: pairs, over the subunits that the box holds at c0.
  std::vector<double> pairs;
  double box = 0;
};

class Observer {
 public:
  Observer(const StepNetwork& network, Observations& result)
      : network_(network),
        groups_(network.group_of_state[network.fitted_states - 1] + 1),
        result_(result) {
    while (last_group_ + 1 < groups_ && network.is_followed(network.first_states[last_group_]))
      ++last_group_;
  }

  void add_run(const RunLineages& run, Index setting, double box, bool timed, bool has_parent) {
    const std::vector<Id> environments = environments_of(run, setting, box, timed);
    add_exposures(run, environments, box);
    if (timed) add_changes(run, environments);
    // By frame, the first later one of another environment.
    std::vector<Id> ends(environments.size(), static_cast<Id>(environments.size()));
    for (Index frame = std::ssize(ends) - 2; frame >= 0; --frame)
      ends[frame] = environments[frame] == environments[frame + 1] ? ends[frame + 1] : frame + 1;

    for (const Id first : run.firsts()) {
      const bool from_parent = has_parent && run.visits[first].start == run.visits.front().start;
      for (Id place = first; place >= 0; place = run.visits[place].next) {
        const Visit& visit = run.visits[place];
        const Id group = network_.grouping.group_of[visit.state];
        if (network_.first_states[group] >= network_.own_states) continue;
        const Id next =
            visit.next < 0
                ? group
                : std::min(last_group_, network_.grouping.group_of[run.visits[visit.next].state]);
        const Id end = visit.start + visit.windows() - (next == group ? 0 : 1);
        const auto number = static_cast<Id>(result_.visits + place);
        if (place == first) inherited_ = from_parent && network_.states_in(group) > 1;
        for (Id frame = visit.start; frame < end; frame = ends[frame])
          add_stay(environments[frame], group, std::min(end, ends[frame]) - frame, visit, number);
        // A piece is there for half of the window in which it comes or goes. A chain cannot say so.
        if (timed && network_.states_in(group) == 1) {
          if (place == first && visit.start > run.visits.front().start)
            add_part(environments[visit.start - 1], group, visit.copies / 2);
          if (visit.next == Visit::absorbed)
            add_part(environments[end - 1], group, -visit.copies / 2);
        }
        if (next != group) add_move({environments[end], group, next}, visit, number);
      }
      end_chain();
    }
    result_.visits += std::ssize(run.visits);
  }

  void finish() {
    for (std::size_t e = 0; e < exposures_.size(); ++e) {
      const Exposure& exposure = exposures_[e];
      std::vector<float>& partners = result_.environments[e].partners;
      partners.resize(exposure.pairs.size());
      // The first frames of a planted run begin no window.
      if (exposure.box == 0) continue;
      for (Id guest = 0; guest < groups_; ++guest) {
        const Id place = result_.guest_places[guest];
        if (place < 0) continue;
        // A guest that is being used up is scarcer in the middle of a window than at its start.
        const double midway = 1 + exposure.change[guest] / (2 * exposure.clusters[guest] + 10);
        for (Id host = 0; host < groups_; ++host) {
          // As the frames that held the host had it, or for a rare host as all frames did.
          const Index k = Index{host} * result_.guests + place;
          partners[k] =
              static_cast<float>((exposure.pairs[k] + 2 * exposure.clusters[guest] / exposure.box) /
                                 (exposure.clusters[host] + 2) * midway);
        }
      }
    }
  }

 private:
  // A window's own monomers would tell what is about to happen in it, so it goes by their mean over
  // a period of its run.
  std::vector<Id> environments_of(const RunLineages& run, Index setting, double box, bool timed) {
    GroupCensus census(run, network_.grouping);
    const auto part_of = [&](Id frame) {
      return timed ? std::pair(2 * frame >= census.frames, period_of(frame)) : std::pair(false, 0);
    };
    std::vector<Id> environments;
    std::vector<double> monomers(std::max<std::size_t>(1, network_.states.type_names().size()));
    for (Id frame = 0; frame < census.frames; ++frame) {
      census.enter(frame);
      for (const Id group : census.present) {
        const State& makeup = network_.grouping.groups[group].makeup;
        if (makeup[0] > 1) break;
        const auto type = std::find(makeup.begin() + 1, makeup.end(), 1) - makeup.begin() - 1;
        monomers[type % monomers.size()] += census.clusters[group];
      }
      if (frame + 1 < census.frames && part_of(frame + 1) == part_of(frame)) continue;
      std::vector<Index> key{setting, part_of(frame).first ? 1 : 0};
      const auto frames = static_cast<double>(frame + 1 - std::ssize(environments));
      // A few monomers more or less make no other environment.
      for (double& sum : monomers) {
        const double level = std::log((std::exchange(sum, 0) / frames + 10) / box);
        key.push_back(static_cast<Index>(std::floor(level / std::log(environment_ratio))));
      }
      const auto [entry, added] = numbers_.try_emplace(key, static_cast<Id>(numbers_.size()));
      environments.resize(frame + 1, entry->second);
      if (!added) continue;
      result_.environments.push_back({setting, part_of(frame).first});
      exposures_.push_back({std::vector<double>(groups_), std::vector<double>(groups_),
                            std::vector<double>(Index{groups_} * result_.guests)});
    }
    return environments;
  }

  void add_exposures(const RunLineages& run, std::span<const Id> environments, double box) {
    GroupCensus census(run, network_.grouping);
    for (Id frame = 0; frame < census.frames; ++frame) {
      census.enter(frame);
      Exposure& exposure = exposures_[environments[frame]];
      exposure.box += census.present.empty() ? 0 : box;
      for (const Id guest : census.present) {
        exposure.clusters[guest] += census.clusters[guest];
        const Id place = result_.guest_places[guest];
        if (place < 0) continue;
        for (const Id host : census.present) {
          exposure.pairs[Index{host} * result_.guests + place] +=
              census.clusters[host] *
              std::max(0.0, census.clusters[guest] - (host == guest ? 1 : 0)) / box;
        }
      }
    }
  }

  void add_changes(const RunLineages& run, std::span<const Id> environments) {
    const auto add_change = [&](Id frame, const Visit& visit, double sign) {
      exposures_[environments[frame]].change[network_.grouping.group_of[visit.state]] += sign;
    };
    for (const Visit& visit : run.visits) {
      if (visit.next == Visit::ends) continue;
      add_change(visit.start + visit.frames - 1, visit, -visit.copies);
      if (visit.next >= 0)
        add_change(visit.start + visit.frames - 1, run.visits[visit.next], visit.copies);
    }
    for (const Meeting& meeting : run.meetings) {
      const Visit& guest = run.visits[meeting.guest];
      if (!meeting.joins && guest.start > 0) add_change(guest.start - 1, guest, guest.copies);
    }
  }

  Id number_of(const ObservedChange& cell) {
    std::uint64_t hash = 0;
    for (const Id part : {cell.environment, cell.from, cell.to, cell.half})
      hash = PlaceTable::mix(hash, part);
    const std::size_t place = places_.find(hash, [&](std::size_t k) {
      const ObservedChange& observed_change = result_.cells[k];
      return observed_change.environment == cell.environment && observed_change.from == cell.from &&
             observed_change.to == cell.to && observed_change.half == cell.half;
    });
    if (place == result_.cells.size()) {
      result_.cells.push_back(cell);
      result_.windows.push_back(0);
    }
    return static_cast<Id>(place);
  }

  void add_stay(Id environment, Id group, Id windows, const Visit& visit, Id number) {
    Id cell = number_of({environment, group, group});
    if (network_.states_in(group) == 1) {
      result_.windows[cell] += visit.copies * windows;
      return;
    }
    for (;; cell = number_of({environment, group, group, cell})) {
      if (windows % 2 == 1) result_.links.push_back({cell, number});
      if ((windows /= 2) == 0) return;
    }
  }

  void add_part(Id environment, Id group, double windows) {
    const Id cell = number_of({environment, group, group});
    result_.windows[cell] += windows;
  }

  void add_move(const ObservedChange& cell, const Visit& visit, Id number) {
    const bool ends = network_.states_in(cell.to) == 1;
    if (ends && network_.states_in(cell.from) == 1) {
      const Id place = number_of(cell);
      result_.windows[place] += visit.copies;
      return;
    }
    result_.links.push_back({number_of(cell), number});
    if (ends) end_chain();
  }

  void end_chain() {
    const Index begin = result_.chains.empty() ? 0 : result_.chains.back().end;
    if (std::ssize(result_.links) > begin)
      result_.chains.push_back({std::ssize(result_.links), std::exchange(inherited_, false)});
  }

  const StepNetwork& network_;
  /// Those that are fitted.
  Id groups_;
  /// It stands for all that are not followed.
  Id last_group_ = 0;
  Observations& result_;
  std::map<std::vector<Index>, Id> numbers_;
  std::vector<Exposure> exposures_;
  PlaceTable places_;
  /// Of the chain that is being written.
  bool inherited_ = false;
};

}  // namespace

Observations::Observations(const Context& context, const Counts& counts, const Lineages& lineages,
                           const StepNetwork& network, std::span<const Index> settings,
                           double reference)
    : guest_places(network.grouping.groups.size(), -1) {
  for (const Step& step : std::span(network.steps).first(network.fitted_steps)) {
    if (step.rearranges()) continue;
    // Of two equals, either may be the guest.
    for (const Id state : {step.guest, step.host}) {
      Id& place = guest_places[network.group_of_state[state]];
      if (place < 0 && network.group(state).makeup == network.group(step.guest).makeup)
        place = guests++;
    }
  }
  Observer observer(network, *this);
  for (std::size_t i = 0; i < lineages.runs.size(); ++i) {
    context.progress("fitting", 0);
    observer.add_run(lineages.runs[i], settings[i], counts.volume(counts.runs[i]) * reference,
                     lineages.timed, counts.runs[i].info.parent.known());
    context.require_memory(
        12.0 * static_cast<double>(environments.size()) * guests * network.fitted_states,
        "the reaction model's exposures");
  }
  observer.finish();
}

}  // namespace mmsm
