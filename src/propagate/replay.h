#pragma once

#include "propagate/maps/exact_stepper.h"

/// Going through the matrices of a discrete model from late to early, as backward equations do.
namespace mmsm {

/// Calls `use(monomer_fraction)` for the steps from `end` - 1 down to `start.step`, with denormals
/// flushed. The fractions are recomputed in pieces of bounded size.
void replay_backwards(const Context& context, StepMatrices& matrices, const Snapshot& start,
                      Index end, const std::function<void(double)>& use);

/// The same for fractions that were kept, from the earliest step on.
void replay_fractions(const Context& context, std::span<const double> fractions, Index states,
                      const std::function<void(double)>& use);

}  // namespace mmsm
