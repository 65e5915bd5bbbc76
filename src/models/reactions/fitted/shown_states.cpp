#include "models/reactions/fitted/shown_states.h"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "models/reactions/fitted/crowding.h"
#include "models/reactions/fitted/shown_classes.h"
#include "models/reactions/fitted/stays.h"

namespace mmsm {
namespace {

StateSpace labelled_states(const Lineages& lineages, const StepNetwork& network,
                           std::span<const float> fresh_windows) {
  // By label, for the settled and the fresh state of its group.
  std::vector<std::array<double, 2>> frames(lineages.states.count());
  for_each_stay(
      lineages, network, fresh_windows, [&](std::size_t run, Id place, Id state, double windows) {
        frames[lineages.runs[run].visits[place].state][network.states.is_fresh(state) ? 1 : 0] +=
            windows;
      });
  std::vector<std::pair<double, Id>> best(network.states.count(), {0, -1});
  for (Id label = 0; label < lineages.states.count(); ++label) {
    const Id group = network.grouping.group_of[label];
    if (group < 0 || std::ranges::min(lineages.states[label]) < 0) continue;
    for (Id k = 0; k < network.states_in(group); ++k) {
      auto& kept = best[network.first_states[group] + k];
      kept = std::max(kept, {frames[label][k], label});
    }
  }
  StateSpace states(network.states.descriptors());
  for (Id state = 0; state < network.states.count(); ++state) {
    const Id label = best[state].second;
    const State& numbers = label < 0 ? network.states[state] : lineages.states[label];
    network.states.is_fresh(state) ? states.add_fresh(numbers) : states.intern(numbers);
    if (label >= 0) states.set_graph(state, lineages.states.graph(label));
  }
  return states;
}

/// A state of the model with a number for every type. Those of a class go to its first type.
State with_each_type(const StateSpace& states, Id state, const StateSpace& labels) {
  if (states.descriptors() == labels.descriptors()) return states[state];
  State numbers = states[state];
  numbers.resize(1 + labels.descriptors().counts.size());
  for (const std::string& type : labels.type_names()) {
    const auto place = std::ranges::find(states.type_names(), type) - states.type_names().begin();
    numbers.push_back(place < std::ssize(states.type_names()) ? states.composition(state)[place]
                                                              : 0);
  }
  if (states.type_names().empty()) numbers[1 + labels.descriptors().counts.size()] = numbers[0];
  return numbers;
}

Appearance appearance_of(const ModelBasis& basis, const Lineages& lineages,
                         const StepNetwork& network, const StateSpace& states,
                         std::span<const float> fresh_windows) {
  const Counts& counts = *basis.counts;
  Appearance result{
      {basis.counts, &counts.states}, {}, {}, std::vector<double>(states.count(), 0.0)};
  const std::vector<std::vector<double>> crowding =
      fit_crowding(basis, lineages, network, fresh_windows, result);

  // The frames apart and touching, by state, and the mass in them by state and label.
  std::vector<std::array<double, 2>> frames(states.count());
  std::vector<std::unordered_map<Id, std::array<double, 2>>> masses(states.count());
  std::vector<double> met(states.count(), 0.0);
  for_each_stay(
      lineages, network, fresh_windows, [&](std::size_t run, Id place, Id state, double windows) {
        const Visit& visit = lineages.runs[run].visits[place];
        const auto sightings = lineages.runs[run].sightings_of(place);
        const bool touching = touches(counts, sightings);
        frames[state][touching ? 1 : 0] += windows;
        for (const auto& [shown, subunits] : sightings)
          masses[state][shown][touching ? 1 : 0] += windows * subunits;
        if (!touching)
          met[state] += windows *
                        (crowding[run][visit.start + visit.frames] - crowding[run][visit.start]) /
                        visit.frames;
      });

  std::shared_ptr<StateSpace> extended;
  for (Id state = 0; state < states.count(); ++state) {
    const auto [apart, touching] = frames[state];
    const double size = states.size_of(state);
    result.mass.push_back((apart + touching) * size);
    if (apart < 1e-6) {
      const State numbers = with_each_type(states, state, counts.states);
      if (!extended) extended = std::make_shared<StateSpace>(counts.states);
      result.shares.push_back({extended->intern(numbers), state, 1});
      continue;
    }
    result.stickiness[state] = touching / met[state];
    for (const auto& [label, mass] : masses[state]) {
      result.shares.push_back({label, state, std::max(0.0, mass[0]) / (apart * size),
                               touching > 0 ? mass[1] / (touching * size) : 0});
    }
  }
  if (extended) result.labels = extended;
  std::ranges::sort(result.shares, {},
                    [](const auto& entry) { return std::pair(entry.label, entry.state); });
  const double total = std::accumulate(result.mass.begin(), result.mass.end(), 0.0);
  for (double& mass : result.mass) mass = std::max(0.0, mass / total);
  return result;
}

}  // namespace

ShownStates shown_states(const ModelBasis& basis, const Lineages& lineages,
                         const StepNetwork& network, std::span<const float> fresh_windows) {
  ModelBasis shown = basis;
  shown.states =
      std::make_shared<const StateSpace>(labelled_states(lineages, network, fresh_windows));
  shown.appearance = std::make_shared<const Appearance>(
      appearance_of(basis, lineages, network, *shown.states, fresh_windows));
  if (network.growth.own_sizes > 0) {
    const ShownStates classed =
        with_classes(*basis.counts, network, {shown.states, shown.appearance, {}});
    std::tie(shown.states, shown.appearance) = std::tie(classed.states, classed.appearance);
  }
  shown.start.clear();
  std::vector<double> start;
  if (!basis.start.empty()) {
    start = from_shown(shown, basis.start);
    const double total = std::accumulate(start.begin(), start.end(), 0.0);
    for (double& mass : start) mass /= total;
    if (!(total > 0)) start.clear();
  }
  return {shown.states, shown.appearance, std::move(start)};
}

}  // namespace mmsm
