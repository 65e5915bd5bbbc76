#include "models/mixture.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mmsm {

std::vector<double> type_shares(const Counts& counts, const RunCounts& run) {
  std::vector<double> shares(counts.states.type_names().size(), 0.0);
  for (const Census::Entry& entry : run.census.frame(0)) {
    for (std::size_t type = 0; type < shares.size(); ++type) {
      shares[type] += static_cast<double>(entry.clusters) *
                      counts.states.composition(entry.state)[type] / run.info.subunits;
    }
  }
  return shares;
}

double mixture_distance(std::span<const double> first, std::span<const double> second) {
  double most = 0;
  for (std::size_t type = 0; type < first.size(); ++type)
    most = std::max(most, std::abs(std::log((first[type] + 1e-12) / (second[type] + 1e-12))));
  return std::min(most, 3.0);
}

bool same_conditions(const ModelBasis& basis, const RunCounts& first, const RunCounts& second) {
  const std::vector<double> own = type_shares(*basis.counts, first);
  const std::vector<double> other = type_shares(*basis.counts, second);
  for (std::size_t type = 0; type < own.size(); ++type) {
    // Types that were dealt at random differ by their counting noise.
    const double share = (own[type] + other[type]) / 2;
    const double noise =
        std::sqrt(share * (1 - share) * (1.0 / first.info.subunits + 1.0 / second.info.subunits));
    if (std::abs(own[type] - other[type]) > std::max(same_mixture * share, 3 * noise)) return false;
  }
  return basis.parameters.setting_of(first.info) == basis.parameters.setting_of(second.info);
}

std::vector<double> monomers_of_type(const ModelBasis& basis, Id type) {
  if (type < 0) return basis.start;
  const StateSpace& states = *basis.states;
  std::vector<double> mass(states.count(), 0.0);
  double total = 0;
  for (const Id monomer : states.monomers()) {
    // The runs that the model's start comes from may lack this type.
    if (states.composition(monomer)[type] == 1)
      total += mass[monomer] = basis.start[monomer] + 1e-100;
  }
  if (total == 0) {
    fail(Fault::bad_argument, "no run holds a free subunit of the type {}",
         states.type_names()[type]);
  }
  for (double& share : mass) share /= total;
  return mass;
}

std::vector<double> monomers_of_mixture(const ModelBasis& basis, std::span<const double> amounts) {
  const double total = std::accumulate(amounts.begin(), amounts.end(), 0.0);
  std::vector<double> mass(basis.states->count(), 0.0);
  for (Id type = 0; type < std::ssize(amounts); ++type) {
    if (amounts[type] == 0) continue;
    const std::vector<double> own = monomers_of_type(basis, type);
    for (std::size_t state = 0; state < mass.size(); ++state)
      mass[state] += own[state] * amounts[type] / total;
  }
  return mass;
}

}  // namespace mmsm
