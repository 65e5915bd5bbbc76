#include "linalg/cholesky.h"

#include <cmath>
#include <numeric>

#include "linalg/vectorised.h"

namespace mmsm {
namespace {

/// Takes from `length` values the `count` rows that begin at `rows`, times their weights.
MMSM_VECTORISED void subtract_rows(double* __restrict values, Index length, const double* rows,
                                   Index stride, const double* weights, Index count) {
  Index k = 0;
  for (; k + 4 <= count; k += 4, rows += 4 * stride) {
    for (Index j = 0; j < length; ++j) {
      values[j] -= (weights[k] * rows[j] + weights[k + 1] * rows[stride + j]) +
                   (weights[k + 2] * rows[2 * stride + j] + weights[k + 3] * rows[3 * stride + j]);
    }
  }
  for (; k < count; ++k, rows += stride) {
    for (Index j = 0; j < length; ++j) values[j] -= weights[k] * rows[j];
  }
}

}  // namespace

bool Cholesky::factorise(std::vector<double> matrix, Index size) {
  size_ = size;
  upper_ = std::move(matrix);
  std::vector<double> column(size);
  for (Index i = 0; i < size; ++i) {
    double* const row = &upper_[i * size + i];
    for (Index k = 0; k < i; ++k) column[k] = upper_[k * size + i];
    subtract_rows(row, size - i, &upper_[i], size, column.data(), i);
    if (!(row[0] > 0) || std::isinf(row[0])) return false;
    const double pivot = std::sqrt(row[0]);
    for (Index j = 0; j < size - i; ++j) row[j] /= pivot;
  }
  return true;
}

void Cholesky::solve(std::span<double> right) const {
  for (Index i = 0; i < size_; ++i) {
    const double* const row = &upper_[i * size_ + i];
    const double value = right[i] /= row[0];
    subtract_rows(right.data() + i + 1, size_ - i - 1, row + 1, 0, &value, 1);
  }
  solve_upper(right);
}

void Cholesky::solve_upper(std::span<double> right) const {
  for (Index i = size_ - 1; i >= 0; --i) {
    const double* const row = &upper_[i * size_ + i];
    right[i] =
        (right[i] - std::inner_product(right.begin() + i + 1, right.end(), row + 1, 0.0)) / row[0];
  }
}

// U times the inverse is lower triangular, which gives each row from those below it.
std::vector<double> Cholesky::inverse() const {
  std::vector<double> all(upper_.size(), 0.0);
  for (Index i = size_ - 1; i >= 0; --i) {
    const double* const factor = &upper_[i * size_ + i];
    double* const row = &all[i * size_ + i];
    const Index later = size_ - i - 1;
    if (later > 0) subtract_rows(row + 1, later, row + size_ + 1, size_, factor + 1, later);
    for (Index j = 1; j <= later; ++j) row[j * size_] = row[j] /= factor[0];
    row[0] =
        (1 / factor[0] - std::inner_product(row + 1, row + 1 + later, factor + 1, 0.0)) / factor[0];
  }
  return all;
}

}  // namespace mmsm
