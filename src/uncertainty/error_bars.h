#pragma once

#include "free_energy/free_energy.h"
#include "propagate/solution.h"
#include "tpt/network/network.h"
#include "uncertainty/bootstrap.h"

/// The tables of the other stages, with bootstrap errors. Every replicate keeps the horizon, the
/// steps and the target that the model itself chose.
namespace mmsm {

/// The intervals of rate equations also hold the model's own error.
Table yields_with_errors(const Context& context, const Bootstrap& bootstrap,
                         const PropagateOptions& options, std::string_view show);
/// The same for a model that is solved already. `options` are those of that
/// solution, but may ask less accuracy of the replicates.
Table yields_with_errors(const Context& context, const Bootstrap& bootstrap,
                         const Solution& solution, const PropagateOptions& options,
                         std::string_view show);

Table committors_with_errors(const Context& context, const Bootstrap& bootstrap,
                             const PropagateOptions& options, RouteOptions route, Index step,
                             bool by_size);

/// The shares of the edges, and each group's `share`, `lifetime` and `trapped` mass. `options` are
/// as for yields_with_errors().
PathwayNetwork::Numbers network_with_errors(const Context& context, const Bootstrap& bootstrap,
                                            const PathwayNetwork& network,
                                            const PropagateOptions& options);

Table entropy_with_errors(const Context& context, const Bootstrap& bootstrap,
                          const PropagateOptions& options, double floor);

Table free_energy_with_errors(const Context& context, const Bootstrap& bootstrap,
                              const FreeEnergyOptions& options);

/// The paper's estimate of the simulated time that brute force and the model each need to give the
/// yield of `target`, near its final value, within several errors.
Table efficiency_table(const Context& context, const Bootstrap& bootstrap, PropagateOptions options,
                       const std::string& target, std::span<const double> errors);

/// The yield of a list of selectors together, at the kept steps.
std::vector<double> joint_yield(const Solution& solution, const std::string& selectors);

}  // namespace mmsm
