#include "models/reactions/fitted/shown_classes.h"

#include <algorithm>
#include <map>

#include "core/size_classes.h"

namespace mmsm {
namespace {

/// Growth by a few small guests leaves a steep front, and costs little. With many guests the sizes
/// are smooth, and each class costs more.
constexpr double least_widening = 0.05;
constexpr double most_widening = 0.25;
constexpr double few_guests = 4;

SizeClasses classes_for(const Counts& counts, const StepNetwork& network) {
  SizeClasses classes{
      network.growth.own_sizes + 1,
      std::clamp(least_widening * static_cast<double>(network.ruled_guests.size()) / few_guests,
                 least_widening, most_widening)};
  if (network.growth.largest_guest >= classes.first) classes.widening = most_widening;
  for (const RunCounts& run : counts.runs) classes.box = std::max(classes.box, run.info.subunits);
  return classes;
}

}  // namespace

ShownStates with_classes(const Counts& counts, const StepNetwork& network,
                         const ShownStates& fitted) {
  const StateSpace& all = *fitted.states;
  const Appearance& before = *fitted.appearance;
  const auto states = std::make_shared<StateSpace>(all.descriptors());
  for (Id state = 0; state < network.own_states; ++state) {
    all.is_fresh(state) ? states->add_fresh(all[state]) : states->intern(all[state]);
    states->set_graph(state, all.graph(state));
  }
  const auto labels = std::make_shared<StateSpace>(*before.labels);
  for (StateSpace* space : {states.get(), labels.get()})
    space->add_classes(classes_for(counts, network));

  Appearance appearance = before;
  appearance.labels = labels;
  for (std::vector<double>* values :
       {&appearance.mass, &appearance.stickiness, &appearance.parting}) {
    values->resize(network.own_states);
    values->resize(states->count(), 0.0);
  }
  for (Id state = network.own_states; state < all.count(); ++state)
    appearance.mass[class_of(*states, network.states.size_of(state))] += before.mass[state];

  // By label and state: the shares apart and touching.
  std::map<std::pair<Id, Id>, std::array<double, 2>> shares;
  // By state of the network: the small clusters that show beside a large one, as subunits by label.
  std::vector<std::vector<std::pair<Id, double>>> loose(all.count());
  for (const auto& [label, state, apart, touching] : before.shares) {
    const Id size = labels->size_of(label);
    if (state < network.own_states) {
      auto& sums = shares[{labels->is_in_classes(size) ? class_of(*labels, size) : label, state}];
      sums = {sums[0] + apart, sums[1] + touching};
    } else if (!labels->is_in_classes(size) && 2 * size < all.size_of(state)) {
      loose[state].emplace_back(label, apart * all.size_of(state));
    }
  }
  Id like = std::min(network.own_states, all.count() - 1);
  for (Id state = states->first_class(); state < states->count(); ++state) {
    const Id size = states->size_of(state);
    while (like + 1 < all.count() && network.states.size_of(like + 1) <= size) ++like;
    double whole = 1;
    for (const auto& [label, subunits] : loose[like]) {
      shares[{label, state}] = {std::min(whole, subunits / size), 0};
      whole -= std::min(whole, subunits / size);
    }
    shares[{class_of(*labels, size), state}] = {whole, 0};
  }
  appearance.shares.clear();
  for (const auto& [key, sums] : shares)
    appearance.shares.push_back({key.first, key.second, sums[0], sums[1]});
  return {states, std::make_shared<const Appearance>(std::move(appearance)), {}};
}

}  // namespace mmsm
