#pragma once

#include "study/plain_models.h"

/// The parts of a study that take many solves each.
namespace mmsm {

/// Whether a solve takes long enough that a study makes fewer of them.
bool is_large(const Model& model);

/// For the few draws behind the errors of the mechanism, whose number limits their accuracy.
inline double tolerance_of_spread(const Model& model) { return is_large(model) ? 1e-2 : 1e-3; }

Bootstrap bootstrap_of(const Context& context, const Prediction& prediction, Index replicates,
                       Index seed, double level = BootstrapOptions().level);

/// The yields of a list of selectors, with their intervals.
Table resampled(const Context& context, const Prediction& prediction, const std::string& show,
                Index replicates, Index seed);

/// Puts the errors into the table `yields`, unless the user wants none. Its check for bias needs
/// some all the same, which go into `evidence`.
void resample_binned(const Context& context, const PlainModel& binned, const StudyOptions& options,
                     Evidence& evidence, Tables& tables);

/// The yields at the horizon, by concentration.
Table swept(const Context& context, const Prediction& prediction, const std::string& target);

}  // namespace mmsm
