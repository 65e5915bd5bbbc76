#pragma once

#include <string>

#include "core/table.h"
#include "linalg/sparse.h"

/// Results as text for other programs. Numbers read back to the same double.
namespace mmsm {

std::string to_csv(const Table& table);

/// Matrix Market coordinate format, whose indices start at 1.
std::string to_matrix_market(const SparseMatrix& matrix);

}  // namespace mmsm
