#include "propagate/integrator/error_norm.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace mmsm {

ErrorNorm::ErrorNorm(OdeSystem::Unknown unknown, double tolerance)
    : of_mass_(unknown != OdeSystem::Unknown::value),
      tolerance_(tolerance),
      // The errors of the steps add up, and at order 5 their number grows as the fifth root of the
      // accuracy. Below the floor, rounding would pass for error.
      step_tolerance_(std::max(2e-14, (of_mass_ ? 0.5 : 2) * std::pow(tolerance, 1.2))) {}

void ErrorNorm::scale_to(std::span<const double> y, std::span<const double> importance) {
  weights_.resize(y.size());
  double scale = 1e-280;
  if (of_mass_) {
    for (const double mass : y) scale += std::abs(mass);
    sum_weight_ = 1 / (step_tolerance_ * scale);
    // Rare states, such as a nucleus, keep a few digits of their own.
    for (std::size_t i = 0; i < y.size(); ++i)
      weights_[i] = 1 / (tolerance_ * (1e-3 * scale + 1e3 * std::abs(y[i])));
    return;
  }
  for (const double value : y) scale = std::max(scale, std::abs(value));
  std::fill(weights_.begin(), weights_.end(), 1 / (step_tolerance_ * scale));
  for (std::size_t i = 0; i < importance.size(); ++i) weights_[i] *= importance[i];
}

double ErrorNorm::operator()(std::span<const double> error) const {
  // Four running sums keep the processor busy, in an order that is the same everywhere.
  std::array<double, 4> sums{};
  std::array<double, 4> peaks{};
  const auto add = [&](std::size_t i, std::size_t lane) {
    sums[lane] += std::abs(error[i]);
    peaks[lane] = std::max(peaks[lane], std::abs(error[i]) * weights_[i]);
  };
  std::size_t i = 0;
  for (; i + 4 <= error.size(); i += 4) {
    for (std::size_t lane = 0; lane < 4; ++lane) add(i + lane, lane);
  }
  for (; i < error.size(); ++i) add(i, 0);
  const double sum = sums[0] + sums[1] + sums[2] + sums[3];
  if (!std::isfinite(sum)) return infinity;
  return std::max({sum * sum_weight_, peaks[0], peaks[1], peaks[2], peaks[3]});
}

}  // namespace mmsm
