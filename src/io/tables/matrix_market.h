#pragma once

#include <string>

#include "linalg/sparse.h"

namespace mmsm {

/// The entries of a real Matrix Market file, coordinate or array, that must be `size` x `size`.
std::vector<Triplet> read_matrix_market(const std::string& path, Index size);

}  // namespace mmsm
