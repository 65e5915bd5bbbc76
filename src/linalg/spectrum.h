#pragma once

#include "core/context.h"
#include "linalg/sparse.h"

namespace mmsm {

/// The slowest `count` relaxation times, in steps, of the strongly connected set that holds
/// `anchor`. Flow out of that set is held back. There may be fewer.
std::vector<double> relaxation_times(const Context& context, const SparseMatrix& chain, Id anchor,
                                     Index count);

}  // namespace mmsm
