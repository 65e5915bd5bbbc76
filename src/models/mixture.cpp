#include "models/mixture.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mmsm {

std::vector<double> type_shares(const Counts& counts, const RunCounts& run) {
  return counts.states.mass_by_type(counts.mass_in(run, 0));
}

double mixture_distance(std::span<const double> first, std::span<const double> second) {
  double most = 0;
  for (std::size_t type = 0; type < first.size(); ++type)
    most = std::max(most, std::abs(std::log((first[type] + 1e-12) / (second[type] + 1e-12))));
  return std::min(most, 3.0);
}

bool has_mixture(const Counts& counts, const RunCounts& run, std::span<const double> shares,
                 double subunits) {
  const std::vector<double> of_run = type_shares(counts, run);
  for (std::size_t type = 0; type < shares.size(); ++type) {
    const double share = (of_run[type] + shares[type]) / 2;
    const double noise = std::sqrt(share * (1 - share) * (1.0 / run.info.subunits + 1 / subunits));
    if (std::abs(of_run[type] - shares[type]) > std::max(same_mixture * share, 3 * noise))
      return false;
  }
  return true;
}

bool same_conditions(const ModelBasis& basis, const RunCounts& first, const RunCounts& second) {
  return has_mixture(*basis.counts, second, type_shares(*basis.counts, first),
                     first.info.subunits) &&
         basis.parameters.setting_of(first.info) == basis.parameters.setting_of(second.info);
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
    const std::vector<double> monomers = monomers_of_type(basis, type);
    for (std::size_t state = 0; state < mass.size(); ++state)
      mass[state] += monomers[state] * amounts[type] / total;
  }
  return mass;
}

}  // namespace mmsm
