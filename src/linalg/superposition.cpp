#include "linalg/superposition.h"

#include "core/error.h"
#include "linalg/armadillo.h"

namespace mmsm {
namespace {

arma::mat as_columns(std::span<const Superposition::Point> points) {
  arma::mat columns(3, points.size());
  for (std::size_t k = 0; k < points.size(); ++k)
    std::copy_n(points[k].begin(), 3, columns.colptr(k));
  return columns;
}

double longest_column(const arma::mat& columns) {
  return std::sqrt(arma::sum(arma::square(columns)).max());
}

}  // namespace

Superposition superpose(std::span<const Superposition::Point> points,
                        std::span<const Superposition::Point> from,
                        std::span<const Superposition::Point> to) {
  arma::mat source = as_columns(from);
  arma::mat target = as_columns(to);
  const arma::vec source_mean = arma::mean(source, 1);
  const arma::vec target_mean = arma::mean(target, 1);
  source.each_col() -= source_mean;
  target.each_col() -= target_mean;
  const arma::mat overlap = target * source.t();
  arma::mat left;
  arma::mat right;
  arma::vec sizes;
  if (!overlap.is_finite() || !arma::svd(left, sizes, right, overlap, "std") ||
      sizes(1) <= 1e-3 * sizes(0)) {
    fail(Fault::bad_input, "its sites lie on one line, so they do not fix its orientation");
  }
  // A mirror image might fit better, but no motion makes one.
  if (arma::det(left) * arma::det(right) < 0) left.col(2) *= -1;
  const arma::mat rotation = left * right.t();

  arma::mat moved = rotation * (as_columns(points).each_col() - source_mean);
  moved.each_col() += target_mean;
  Superposition result{{}, longest_column(rotation * source - target), longest_column(source)};
  for (arma::uword k = 0; k < moved.n_cols; ++k)
    result.moved.push_back({moved(0, k), moved(1, k), moved(2, k)});
  return result;
}

}  // namespace mmsm
