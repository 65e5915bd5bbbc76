#pragma once

#include "tpt/committors.h"

/// What the committors show to the user. Each warns if the horizon is too near the step.
namespace mmsm {

/// `state`, `size`, `forward`, `backward`.
Table committor_table(const Context& context, const Committors& tpt, Index step);

/// `size`, `forward` (the highest of that size), `state` (which has it), `mean` (by mass).
Table committor_size_table(const Context& context, const Committors& tpt, Index step);

/// `from`, `to`, `reactive`, `effective`.
Table flux_table(const Context& context, const Committors& tpt, Index step);

/// `rank`, `share`, `flux`, `path`.
Table path_table(const Context& context, const Committors& tpt, Index step, Index count);

/// A row per step: its monomer fraction, rates and critical nucleus.
Table rate_table(const Context& context, const Committors& tpt, std::span<const Index> steps);

}  // namespace mmsm
