#pragma once

#include "models/model.h"

/// The types of subunit in runs and in starts. All of it is empty without composition.
namespace mmsm {

/// Each type's share of a run's subunits.
std::vector<double> type_shares(const Counts& counts, const RunCounts& run);

/// The largest difference in the logarithm of any type's share, counted up to 3.
double mixture_distance(std::span<const double> first, std::span<const double> second);

/// Mixtures within this distance count as one.
constexpr double same_mixture = 0.1;

/// Whether a run has about these shares, which were counted among `subunits`. Types that were dealt
/// at random may differ by their counting noise.
bool has_mixture(const Counts& counts, const RunCounts& run, std::span<const double> shares,
                 double subunits = infinity);

/// Whether two runs have one setting and about one mixture.
bool same_conditions(const ModelBasis& basis, const RunCounts& first, const RunCounts& second);

/// The distribution that has all its mass in free subunits of one type, or for -1 the model's
/// start. Fails if no frame has any.
std::vector<double> monomers_of_type(const ModelBasis& basis, Id type);

/// The distribution of free subunits with these amounts of each type.
std::vector<double> monomers_of_mixture(const ModelBasis& basis, std::span<const double> amounts);

}  // namespace mmsm
