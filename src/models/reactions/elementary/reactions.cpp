#include "models/reactions/elementary/reactions.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/text.h"
#include "count/renumbering.h"

namespace mmsm {
namespace {

/// -1 for a size that has none.
std::vector<Id> state_of_each_size(const StateSpace& states, Id largest) {
  std::vector<Id> by_size(std::max(largest, states.largest_size()) + 1, -1);
  for (Id state = 0; state < states.count(); ++state) by_size[states.size_of(state)] = state;
  return by_size;
}

}  // namespace

Counts elementary_counts(const Counts& counts) {
  if (!counts.has_size_changes) {
    fail(Fault::bad_argument,
         "elementary steps need more than a model of format version 1 holds; build from the runs "
         "or their histories");
  }
  if (counts.states.is_mixture()) {
    fail(Fault::bad_input,
         "elementary steps are for one type of subunit, but the runs hold {}; use --estimator "
         "mass-action",
         listed(counts.states.type_names()));
  }
  if (!counts.states.one_per_makeup()) return elementary_counts(pooled_by_size(counts));
  const ElementaryNetwork network(counts, counts.highest_concentration());
  const std::vector<Id> known = state_of_each_size(counts.states, network.sizes.back().size);
  // An unseen size gains as many bonds as the one before it did.
  StateSpace states(counts.states.descriptors());
  for (const NetworkSize& own : network.sizes) {
    if (known[own.size] >= 0) {
      states.intern(counts.states[known[own.size]]);
      continue;
    }
    const NetworkSize& parent = network.sizes[own.parent];
    State state = states[own.parent];
    for (std::size_t k = 0; k < state.size(); ++k) {
      state[k] += states[own.partner][k];
      if (parent.size > 1)
        state[k] += states[own.parent][k] - states[parent.parent][k] - states[parent.partner][k];
    }
    states.descriptors().forget_shape(state);
    states.intern(state);
  }
  return with_states(counts, states);
}

std::vector<Reaction> elementary_reactions(const Counts& counts,
                                           const ElementaryPosterior& posterior,
                                           const ElementaryConstants& constants, Index frames) {
  const ElementaryNetwork& network = posterior.network();
  const std::vector<Id> by_size = state_of_each_size(counts.states, network.sizes.back().size);
  std::vector<Reaction> reactions;
  const auto add = [&](Reaction reaction, double log_constant, double variance) {
    reaction.set_windows(static_cast<double>(counts.lag) / variance, counts.lag);
    reaction.exposure = reaction.windows() / std::exp(log_constant) / static_cast<double>(frames);
    reactions.push_back(std::move(reaction));
  };
  for (std::size_t k = 0; k < network.steps.size(); ++k) {
    const ElementaryStep& step = network.steps[k];
    const Id small = by_size[network.sizes[step.small].size];
    const Id large = by_size[network.sizes[step.large].size];
    const Id joined = by_size[network.sizes[step.joined].size];
    if (std::min({small, large, joined}) < 0)
      fail(Fault::bad_input, "the counts lack a size that their elementary steps need");
    std::vector<Triplet> flows{{small, joined, 0}};
    for (const Id piece : {small, large}) {
      if (piece != flows.back().row) flows.push_back({piece, joined, 0});
      flows.back().value += counts.states.size_of(piece);
    }
    const auto slopes = [&](const std::vector<std::vector<double>>& by_term) {
      std::vector<double> own;
      own.reserve(by_term.size());
      for (const std::vector<double>& by_step : by_term) own.push_back(by_step[k]);
      return own;
    };
    add({{small, large}, {joined}, 0, 0, flows, 1, slopes(constants.joining_slopes)},
        constants.log_joining[k], posterior.joining_variances()[k]);
    for (Triplet& flow : flows) std::swap(flow.row, flow.column);
    add({{joined}, {small, large}, 0, 0, flows, 1, slopes(constants.parting_slopes)},
        constants.log_parting[k], posterior.parting_variances()[k]);
  }
  std::sort(reactions.begin(), reactions.end(), [](const Reaction& a, const Reaction& b) {
    return std::tie(a.reactants, a.products) < std::tie(b.reactants, b.products);
  });
  return reactions;
}

}  // namespace mmsm
