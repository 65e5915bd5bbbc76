#pragma once

#include "study/analysis.h"
#include "study/prediction.h"
#include "tpt/route.h"

/// The tables of a study that say how assembly proceeds, for a model of any kind.
namespace mmsm {

/// Committors early, at the step `halfway` and late; fluxes, paths and passage times.
void add_pathways(const Context& context, const Prediction& prediction, const RouteOptions& route,
                  Index halfway, Tables& tables);

/// The pathway network and the limiting reactions, up to `step`. With no `replicates` the network
/// has no intervals.
void add_network(const Context& context, const Prediction& prediction, const RouteOptions& route,
                 Index step, Index replicates, Index seed, Tables& tables);

/// The committor counted in the runs, at the monomer fraction of the step `halfway`.
void add_direct_committor(const Context& context, const Prediction& prediction,
                          const ModelBasis& runs, const RouteOptions& route, Index halfway,
                          Tables& tables);

/// Entropy production, and the traps on the way to `target`.
void add_entropy(const Context& context, const Prediction& prediction, const std::string& target,
                 Index halfway, Tables& tables);

void add_free_energies(const Context& context, const Prediction& prediction,
                       double standard_concentration, Tables& tables);

}  // namespace mmsm
