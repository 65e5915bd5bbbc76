#pragma once

#include "models/model.h"

/// The training runs that a prediction can be set against.
namespace mmsm {

/// The runs of the highest total concentration that start about as free of clusters as any of them
/// does. Reduced, continued and seeded runs follow other curves.
std::vector<Index> comparable_runs(const Counts& counts);

/// The columns `step`, `time`, `runs`, and per selector its mean over the comparable runs and
/// `<selector>_se`. A run counts up to its first gap.
Table training_yields(const Context& context, const Model& model, std::string_view show);

}  // namespace mmsm
