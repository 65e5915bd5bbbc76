#include "models/reactions/fitted/prior.h"

#include <algorithm>
#include <cmath>

#include "models/reactions/fitted/features.h"

namespace mmsm {
namespace {

const std::vector<Pool> all_pools = {
    {"wide", 8, false, 0},           {"modest", 1.5, false, 0},
    {"small", 0.3, false, 0},        {"host_walk", 0.1, true, 0},
    {"guest_walk", 0.5, true, 0},    {"product_walk", 0.05, true, 1},
    {"guest", 0.3, true, 3},         {"surface", 0.5, true, 1},
    {"gain_walk", 0.15, true, 0},    {"energy_walk", 0.2, true, 2},
    {"group_energy", 0.15, true, 3}, {"monomer_join", 0.15, true, 3},
    {"cluster_join", 0.4, true, 3},  {"rearrangement", 1.5, true, 0},
    {"term_slope", 3, false, 0},     {"term_own", 0.1, true, 3},
    {"fresh_energy", 1.5, false, 3}, {"closure", 2.5, false, 0, -4}};

/// Adds up the features of one coefficient.
void combine_features(std::vector<StepPrior::Feature>& features) {
  std::ranges::stable_sort(features, {}, &StepPrior::Feature::coefficient);
  std::size_t kept = 0;
  for (const StepPrior::Feature& feature : features) {
    if (kept > 0 && features[kept - 1].coefficient == feature.coefficient) {
      features[kept - 1].forward += feature.forward;
      features[kept - 1].backward += feature.backward;
    } else {
      features[kept++] = feature;
    }
  }
  features.resize(kept);
  std::erase_if(features, [](const auto& one) {
    return std::abs(one.forward) + std::abs(one.backward) < 1e-9;
  });
}

}  // namespace

std::span<const Pool> pools() { return all_pools; }

StepPrior::StepPrior(const StepNetwork& network, Index terms, std::span<const Id> driven) {
  const NetworkFeatures source(network, terms);
  FeatureWriter out(coefficients);
  for (Id state = 0; state < network.own_states; ++state)
    energies.push_back(source.energy(state, out));
  if (network.growth.own_sizes > 0) law.emplace(network, source, energies, !driven.empty(), out);

  std::vector<Feature> merged;
  const auto add = [&](const Features& more, double forward, double backward) {
    for (const auto& [coefficient, value] : more)
      merged.push_back({coefficient, forward * value, backward * value});
  };
  for (const Step& step : network.steps) {
    merged.clear();
    if (std::ssize(offsets) < network.own_steps) {
      add(source.rate(step, out), 1, 1);
      add(energies[step.product], 0, 1);
      add(energies[step.host], 0, -1);
      if (!step.rearranges()) add(energies[step.guest], 0, -1);
      if (!driven.empty()) add(source.drive(step, out), 0, 1);
      if (std::ranges::binary_search(driven, std::ssize(offsets)))
        out.add(modest, "driven step", 1, std::ssize(offsets));
      add(out.take(), 0, 1);
      offsets.push_back(source.offset(step));
    } else {
      const LargeLaw::Case ruled = law.value().of_step(network, step);
      add(ruled.joining, 1, 1);
      add(ruled.parting, 0, 1);
      offsets.push_back(ruled.offset);
    }
    combine_features(merged);
    features.insert(features.end(), merged.begin(), merged.end());
    starts.push_back(std::ssize(features));
    own_pools.push_back(source.own_pool(step));
  }
}

}  // namespace mmsm
