#pragma once

#include "study/analysis.h"
#include "study/prediction.h"
#include "tpt/route.h"

namespace mmsm {

/// The level of a bootstrap for add_mechanism_errors(). Half of that interval is a standard
/// deviation that a few runaway replicates do not inflate.
constexpr double one_sigma = 0.6827;

/// Appends a `_sd` column for the entropy production, the committor by size, the critical nucleus
/// and the mean aggregation numbers, to those of their tables that exist. One set of replicates
/// serves them all. `route` and `halfway` are those of add_pathways().
void add_mechanism_errors(const Context& context, const Bootstrap& bootstrap,
                          const Prediction& prediction, const RouteOptions& route, Index halfway,
                          Tables& tables);

}  // namespace mmsm
