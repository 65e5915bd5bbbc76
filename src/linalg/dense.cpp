#include "linalg/dense.h"

#include "core/error.h"
#include "linalg/armadillo.h"

namespace mmsm {

std::vector<std::complex<double>> eigenvalues(std::span<const double> matrix, Index size) {
  arma::cx_vec values;
  const arma::mat own(matrix.data(), size, size);
  if (!own.is_finite() || !arma::eig_gen(values, own))
    fail(Fault::numerical, "the eigenvalues were not found");
  return {values.begin(), values.end()};
}

std::array<std::array<double, 3>, 3> best_rotation(std::span<const std::array<double, 3>> from,
                                                   std::span<const std::array<double, 3>> to) {
  // Kabsch's method.
  arma::mat overlap(3, 3, arma::fill::zeros);
  for (std::size_t point = 0; point < from.size(); ++point) {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) overlap(i, j) += to[point][i] * from[point][j];
    }
  }
  arma::mat left;
  arma::mat right;
  arma::vec sizes;
  if (!overlap.is_finite() || !arma::svd(left, sizes, right, overlap, "std") ||
      sizes(1) <= 1e-3 * sizes(0)) {
    fail(Fault::bad_input, "its sites lie on one line, so they do not fix its orientation");
  }
  if (arma::det(left) * arma::det(right) < 0) left.col(2) *= -1;
  std::array<std::array<double, 3>, 3> rotation{};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      for (int k = 0; k < 3; ++k) rotation[i][j] += left(i, k) * right(j, k);
    }
  }
  return rotation;
}

}  // namespace mmsm
