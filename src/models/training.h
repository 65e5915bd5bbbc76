#pragma once

#include "models/model.h"

/// The training runs that a prediction can be set against.
namespace mmsm {

/// Whether the first frames of two runs are about as free of clusters. Runs that have a parent are
/// like each other only, and only if their clusters have about the same sizes too.
bool start_alike(const Counts& counts, const RunCounts& first, const RunCounts& second);

/// 1 if a run's first frame was written a period after the simulation's step 0, and else 0.
Index lead_frames(const RunCounts& run);

/// In the model's steps. A run that continues another counts on from there.
Index longest_run_steps(const ModelBasis& basis);

/// One long run is too noisy to vouch for a model.
constexpr Index attesting_families = 3;

/// The steps that so many families have reached which were not planted, or all of fewer.
Index attested_steps(const ModelBasis& basis);

/// The runs of the highest total concentration that start about as free of clusters as any of them
/// does. Reduced, continued and seeded runs follow other curves. Those of the model's own setting
/// and mixture are preferred.
std::vector<Index> comparable_runs(const ModelBasis& basis);

/// The runs that a prediction at this total concentration, in the units of the counts, can be set
/// against. They have the model's own setting. They start near `start`, or if that is empty with
/// the model's own mixture, and as free of clusters as any does.
std::vector<Index> runs_like(const ModelBasis& basis, double concentration,
                             std::span<const double> start = {});

/// The columns `step`, `time`, `runs`, and per selector its mean over `runs` and `<selector>_se`. A
/// run counts up to its first gap.
Table training_yields(const Context& context, const ModelBasis& basis, std::span<const Index> runs,
                      std::string_view show);

/// `state`, `size`, `bonds`, and the number of each type. States that are pooled by size take their
/// mean bonds, rounded.
Table state_table(const StateSpace& states, std::span<const double> pooled_bonds = {});

/// The runs of the setting that is nearest to the model's own. Without parameters, all of them.
History at_nearest_setting(const ModelBasis& basis, const History& history);

/// The basis for a model of only those runs, which has no parameters.
ModelBasis without_parameters(const ModelBasis& basis);

}  // namespace mmsm
