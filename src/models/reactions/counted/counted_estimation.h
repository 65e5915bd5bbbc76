#pragma once

#include "models/estimation.h"

namespace mmsm {

/// Each reaction that a lag shows, with its events over its exposure for a constant.
///
/// Its draws come from a Bayesian bootstrap of the runs (Rubin, 1981), or where they are too few
/// from each constant's gamma posterior. All have the same reactions in the same order, among them
/// the splits that no run showed: those have a bound, not a zero.
std::shared_ptr<const Estimation> counted_estimation(const Context& context, ModelBasis basis);

}  // namespace mmsm
