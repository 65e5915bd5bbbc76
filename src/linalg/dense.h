#pragma once

#include <array>
#include <complex>
#include <span>
#include <vector>

#include "core/types.h"

/// The small dense problems, on Armadillo, whose header stays in dense.cpp.
namespace mmsm {

/// Of a square matrix, given column after column.
std::vector<std::complex<double>> eigenvalues(std::span<const double> matrix, Index size);

/// The rotation R, row by row, that makes R `from` closest to `to`. Both are centred on the origin.
std::array<std::array<double, 3>, 3> best_rotation(std::span<const std::array<double, 3>> from,
                                                   std::span<const std::array<double, 3>> to);

}  // namespace mmsm
