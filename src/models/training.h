#pragma once

#include "models/model.h"

/// The training runs that a prediction can be set against.
namespace mmsm {

/// The runs of the highest total concentration that start about as free of clusters as any of them
/// does. Reduced, continued and seeded runs follow other curves.
std::vector<Index> comparable_runs(const Counts& counts);

/// The runs that a prediction at this total concentration, in the units of the counts, can be set
/// against. They start near `start`, or if that is empty as free of clusters as any does.
std::vector<Index> runs_like(const Counts& counts, double concentration,
                             std::span<const double> start = {});

/// The columns `step`, `time`, `runs`, and per selector its mean over `runs` and `<selector>_se`. A
/// run counts up to its first gap.
Table training_yields(const Context& context, const ModelBasis& basis, std::span<const Index> runs,
                      std::string_view show);

/// `state`, `size`, `bonds`. States that are pooled by size take their mean bonds, rounded.
Table state_table(const StateSpace& states, std::span<const double> pooled_bonds = {});

}  // namespace mmsm
