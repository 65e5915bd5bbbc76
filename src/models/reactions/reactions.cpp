#include "models/reactions/reactions.h"

#include <algorithm>
#include <map>
#include <numeric>

#include "core/parallel.h"

namespace mmsm {
namespace {

using ReactantSets = std::vector<const std::vector<Id>*>;

std::vector<double> run_exposures(const Context& context, const Counts& counts,
                                  const RunCounts& run, double reference, const ReactantSets& sets,
                                  const std::vector<std::vector<Index>>& sets_by_largest) {
  const double scale = counts.volume(run) * reference;  // The subunits that the box holds at c0.
  std::vector<double> exposures(sets.size(), 0.0);
  std::vector<Id> clusters(counts.states.count(), 0);
  run.for_each_window(counts.lag, [&](Index frame) {
    if (frame % 256 == 0)
      context.progress("reactions",
                       static_cast<double>(frame) / static_cast<double>(run.info.frames));
    const std::span<const Census::Entry> present = run.census.frame(frame);
    for (const Census::Entry& entry : present) clusters[entry.state] = entry.clusters;
    for (const Census::Entry& entry : present) {
      for (const Index set : sets_by_largest[entry.state]) {
        double product = scale;
        Id last = -1;
        Id taken = 0;
        for (const Id state : *sets[set]) {
          taken = state == std::exchange(last, state) ? taken + 1 : 0;
          product *= std::max(0, clusters[state] - taken) / scale;
        }
        exposures[set] += product;
      }
    }
    for (const Census::Entry& entry : present) clusters[entry.state] = 0;
  });
  return exposures;
}

}  // namespace

double Reaction::log_factor(std::span<const double> terms) const {
  return std::clamp(std::inner_product(slopes.begin(), slopes.end(), terms.begin(), 0.0), -100.0,
                    100.0);
}

std::string Reaction::text(const StateSpace& states) const {
  return side_text(states, reactants) + " -> " + side_text(states, products);
}

std::string side_text(const StateSpace& states, std::span<const Id> side) {
  std::string result;
  for (auto state = side.begin(); state != side.end();) {
    const auto end = std::upper_bound(state, side.end(), *state);
    if (state != side.begin()) result += " + ";
    if (end - state > 1) result += fmt::format("{} ", end - state);
    result += states.label(*state);
    state = end;
  }
  return result;
}

std::vector<std::pair<Id, double>> net_changes(const StateSpace& states, const Reaction& reaction) {
  if (!reaction.changes.empty()) return reaction.changes;
  std::vector<std::pair<Id, double>> changes;
  const auto add = [&](Id state, double sign) {
    auto found = std::find_if(changes.begin(), changes.end(),
                              [&](const auto& change) { return change.first == state; });
    if (found == changes.end()) found = changes.insert(found, {state, 0});
    found->second += sign * states.size_of(state);
  };
  for (const Id state : reaction.reactants) add(state, -1);
  for (const Id state : reaction.products) add(state, 1);
  std::erase_if(changes, [](const auto& change) { return change.second == 0; });
  return changes;
}

std::vector<Triplet> flows_between(std::span<const Index> reactants,
                                   std::span<const Index> products) {
  std::vector<Triplet> flows;
  auto to = static_cast<Id>(products.size());
  Index room = 0;
  for (auto from = static_cast<Id>(reactants.size()); from-- > 0;) {
    for (Index left = reactants[from]; left > 0;) {
      if (room == 0) room = products[--to];
      const Index moved = std::min(left, room);
      flows.push_back({from, to, static_cast<double>(moved)});
      left -= moved;
      room -= moved;
    }
  }
  return flows;
}

ReactionLedger::ReactionLedger(const Context& context, const Counts& counts, double reference)
    : lag_(counts.lag), exposures_(counts.runs.size()) {
  const auto before = [](const ReactionCount* a, const ReactionCount* b) {
    return std::tie(a->reactants, a->products) < std::tie(b->reactants, b->products);
  };
  std::map<const ReactionCount*, std::vector<Sighting>, decltype(before)> distinct(before);
  for (Index run = 0; run < std::ssize(counts.runs); ++run) {
    for (const ReactionCount& reaction : counts.runs[run].reactions)
      distinct[&reaction].emplace_back(run, &reaction);
  }
  // A set is looked at only in the frames that hold its largest, and so rarest, reactant.
  ReactantSets sets;
  std::vector<std::vector<Index>> sets_by_largest(counts.states.count());
  for (auto& [reaction, sightings] : distinct) {
    if (sets.empty() || *sets.back() != reaction->reactants) {
      sets_by_largest[reaction->reactants.back()].push_back(std::ssize(sets));
      sets.push_back(&reaction->reactants);
    }
    entries_.push_back({std::ssize(sets) - 1, std::move(sightings)});
  }
  context.require_memory(8.0 * static_cast<double>(sets.size() * counts.runs.size()),
                         "the reactions");
  parallel_for(context, "reactions", std::ssize(counts.runs), [&](Index i, const Context& inner) {
    exposures_[i] = run_exposures(inner, counts, counts.runs[i], reference, sets, sets_by_largest);
  });
}

std::vector<double> ReactionLedger::pooled_exposures(RunWeights weights) const {
  std::vector<double> exposures(exposures_.front().size(), 0.0);
  for (Index run = 0; run < std::ssize(exposures_); ++run) {
    for (std::size_t set = 0; set < exposures.size(); ++set)
      exposures[set] += weight_of(weights, run) * exposures_[run][set];
  }
  return exposures;
}

double ReactionLedger::windows_of(const Entry& entry, RunWeights weights) {
  double windows = 0;
  for (const auto& [run, count] : entry.sightings)
    windows += weight_of(weights, run) * static_cast<double>(count->events);
  return windows;
}

bool ReactionLedger::kept(double windows, Index prune) const {
  return windows > 0 && separate_events(windows, lag_) >= static_cast<double>(prune);
}

std::vector<ReactionLedger::Tally> ReactionLedger::tallies(RunWeights weights, Index prune,
                                                           RunWeights kept_by) const {
  const std::vector<double> exposures = pooled_exposures(weights);
  std::vector<Tally> all;
  for (const Entry& entry : entries_) {
    if (kept(windows_of(entry, kept_by), prune))
      all.push_back({windows_of(entry, weights), exposures[entry.reactant_set]});
  }
  return all;
}

std::vector<Reaction> ReactionLedger::pooled(RunWeights weights, Index prune) const {
  const std::vector<double> exposures = pooled_exposures(weights);
  std::vector<Reaction> reactions;
  for (const Entry& entry : entries_) {
    const double windows = windows_of(entry, weights);
    if (!kept(windows, prune)) continue;
    const ReactionCount& first = *entry.sightings.front().second;
    Reaction reaction{first.reactants, first.products, 0, exposures[entry.reactant_set], {}};
    reaction.set_windows(windows, lag_);
    if (!(reaction.exposure > 1e-200 && reaction.exposure < 1e200)) {
      fail(Fault::bad_input,
           "{} clusters react at once, which mass action cannot describe; use a "
           "shorter lag, or the binned model",
           first.reactants.size());
    }
    for (const auto& [run, count] : entry.sightings) {
      for (const Flow& flow : count->flows) {
        auto same = std::find_if(
            reaction.flows.begin(), reaction.flows.end(),
            [&](const Triplet& t) { return t.row == flow.from && t.column == flow.to; });
        if (same == reaction.flows.end())
          same = reaction.flows.insert(same, {flow.from, flow.to, 0});
        same->value += weight_of(weights, run) * static_cast<double>(flow.subunits) / windows;
      }
    }
    reactions.push_back(std::move(reaction));
  }
  return reactions;
}

}  // namespace mmsm
