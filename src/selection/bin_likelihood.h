#pragma once

#include "selection/bin_cells.h"

namespace mmsm {

/// The best edges for 1, 2, 3... bins, by the likelihood of held-out clusters' changes of size. A
/// bin's score does not depend on the other bins, so dynamic programming finds them. The monomer's
/// own row is not scored, as the exact number of monomers would give it away.
std::vector<std::vector<double>> likeliest_edges(const Context& context, const ModelBasis& basis,
                                                 const BinCells& cells, Index folds);

}  // namespace mmsm
