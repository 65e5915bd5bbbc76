#include "models/matrix_source.h"

#include <utility>

namespace mmsm {

void apply_redirect(const Redirect& redirect, SparseMatrix& matrix) {
  const std::vector<Index> targets = redirect(matrix);
  const std::span<SparseMatrix::Entry> entries = matrix.entries();
  for (Index k = 0; k < matrix.stored(); ++k) {
    if (targets[k] != k) entries[targets[k]].value += std::exchange(entries[k].value, 0);
  }
}

}  // namespace mmsm
