#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// The doubt about yields at a mixture or a setting that no run has. The draws of the constants
/// hold only what the form of the model allows, and no run tests that form there.
class UnsampledDoubt {
 public:
  /// `options` are those of the solution.
  UnsampledDoubt(const Context& context, const Solution& solution, PropagateOptions options);

  /// Half the width of a 95% interval, at one of the kept steps.
  [[nodiscard]] double of(const Selection& selection, Index row) const;

 private:
  const Solution& solution_;
  /// The kept steps under the nearest conditions that were run, and the share of the gap to them.
  std::vector<Snapshot> nearest_;
  double share_ = 0;
  /// By kept step: for clusters that the runs show only at other settings.
  std::vector<double> from_clusters_;
};

}  // namespace mmsm
