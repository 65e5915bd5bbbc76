#pragma once

#include <cmath>

#include "core/types.h"

namespace mmsm {

/// A running weighted mean and spread (Welford's update, which does not cancel).
class Moments {
 public:
  void add(double value, double weight = 1) {
    if (weight <= 0) return;
    ++count_;
    weight_ += weight;
    const double step = value - mean_;
    mean_ += step * (weight / weight_);
    squares_ += weight * step * (value - mean_);
  }

  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] double mean() const { return count_ > 0 ? mean_ : missing; }
  /// The root mean square distance from the mean.
  [[nodiscard]] double spread() const {
    return count_ > 0 ? std::sqrt(std::abs(squares_) / weight_) : missing;
  }
  /// For equal weights: the sample's standard deviation, and the standard error of its mean.
  [[nodiscard]] double deviation() const {
    return error() * std::sqrt(static_cast<double>(count_));
  }
  [[nodiscard]] double error() const {
    return count_ > 1 ? spread() / std::sqrt(static_cast<double>(count_ - 1)) : missing;
  }

 private:
  Index count_ = 0;
  double weight_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

}  // namespace mmsm
