#pragma once

#include "propagate/named_conditions.h"
#include "uncertainty/bootstrap.h"

namespace mmsm {

/// What an experimenter reads off a signal, with a row per concentration: `concentration`, `steps`,
/// `final`, `lag_time`, `half_time`, `exponent`, `equilibrium` and `critical_concentration`.
/// docs/experiments.md defines them. They get intervals unless `bootstrap` is null.
Table signal_summary(const Context& context, const std::shared_ptr<const Model>& model,
                     const Bootstrap* bootstrap, const PropagateOptions& options,
                     const NamedConditions& named, std::vector<double> concentrations,
                     const std::string& signal);

}  // namespace mmsm
