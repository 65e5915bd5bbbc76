#include "linalg/exponential.h"

#include <cmath>

#include "core/error.h"

namespace mmsm {
namespace {

/// With no rate above a quarter, the series is then good to 1e-8.
constexpr int taylor_degree = 8;

}  // namespace

MatrixExponential::MatrixExponential(const arma::mat& generator) {
  if (!generator.is_finite()) fail(Fault::numerical, "a rate is not finite");
  const double fastest = std::max(0.25, -generator.diag().min());
  const auto squarings = static_cast<int>(std::ceil(std::log2(4 * fastest)));
  scaled_ = std::ldexp(1.0, -squarings) * generator;
  arma::mat sum = scaled_ / taylor_degree;
  sum.diag() += 1;
  for (int k = taylor_degree - 1; k > 0; --k) {
    terms_.push_back(sum);
    sum = scaled_ * terms_.back() / k;
    sum.diag() += 1;
  }
  squares_.push_back(std::move(sum));
  for (int k = 0; k < squarings; ++k) {
    arma::mat square = value() * value();
    squares_.push_back(std::move(square));
  }
}

arma::mat MatrixExponential::gradient(arma::mat outer) const {
  for (auto square = squares_.rbegin() + 1; square != squares_.rend(); ++square)
    outer = outer * square->t() + square->t() * outer;
  arma::mat result(arma::size(scaled_), arma::fill::zeros);
  for (int k = 1; k < taylor_degree; ++k) {
    outer /= k;
    result += outer * terms_[taylor_degree - 1 - k].t();
    outer = scaled_.t() * outer;
  }
  result += outer / taylor_degree;
  return std::ldexp(1.0, 1 - static_cast<int>(squares_.size())) * result;
}

}  // namespace mmsm
