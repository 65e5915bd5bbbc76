#pragma once

#include "models/estimation.h"

namespace mmsm {

/// The reaction model: reversible steps between the states of lasting clusters, fitted to their
/// lineages. Its draws come from the fit's posterior.
std::shared_ptr<const Estimation> step_posterior(const Context& context, ModelBasis basis);

}  // namespace mmsm
