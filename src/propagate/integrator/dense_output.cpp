#include "propagate/integrator/dense_output.h"

#include <algorithm>

namespace mmsm {

void DenseOutput::add(double time, int order, std::span<const double> values) {
  orders_.push_back(static_cast<int>(std::min<Index>(order, std::ssize(times_))));
  times_.push_back(time);
  values_.emplace_back(values.begin(), values.end());
}

template <class Add>
void DenseOutput::interpolate(double time, const Add& add) const {
  time = std::clamp(time, times_.front(), times_.back());
  const Index last = std::lower_bound(times_.begin(), times_.end(), time) - times_.begin();
  const Index first = times_[last] == time ? last : last - orders_[last];
  for (Index j = first; j <= last; ++j) {
    double weight = 1;  // Lagrange's.
    for (Index m = first; m <= last; ++m) {
      if (m != j) weight *= (time - times_[m]) / (times_[j] - times_[m]);
    }
    add(weight, values_[j]);
  }
}

void DenseOutput::at(double time, std::span<double> values) const {
  std::fill(values.begin(), values.end(), 0.0);
  interpolate(time, [values](double weight, const std::vector<double>& node) {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] += weight * node[i];
  });
}

double DenseOutput::sum_at(double time, std::span<const Id> states) const {
  double sum = 0;
  interpolate(time, [&](double weight, const std::vector<double>& node) {
    for (const Id state : states) sum += weight * node[state];
  });
  return sum;
}

}  // namespace mmsm
