#pragma once

#include <span>
#include <vector>

#include "core/types.h"

namespace mmsm {

/// The nodes that an integrator stepped to. Between two of them, the solution is the polynomial
/// that the step itself used, so it is as accurate there as at the nodes.
class DenseOutput {
 public:
  static constexpr int highest_order = 5;

  /// The step to this node used the `order` nodes before it. Times must rise.
  void add(double time, int order, std::span<const double> values);

  [[nodiscard]] const std::vector<double>& times() const { return times_; }
  [[nodiscard]] std::span<const double> node(Index index) const { return values_[index]; }

  /// A time outside the nodes is taken as the nearest node's.
  void at(double time, std::span<double> values) const;
  /// The same for the sum over some states alone.
  [[nodiscard]] double sum_at(double time, std::span<const Id> states) const;

 private:
  /// Calls `add(weight, values)` for each node of the polynomial that holds at `time`.
  template <class Add>
  void interpolate(double time, const Add& add) const;

  std::vector<double> times_;
  std::vector<int> orders_;
  std::vector<std::vector<double>> values_;
};

}  // namespace mmsm
