#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// Reads a solution's distributions in any order. Exact steps are taken again from the nearest
/// snapshot, and leave a bounded number of new ones, so that going backward costs a few passes.
class MassReader {
 public:
  /// The solution must outlive it.
  explicit MassReader(const Solution& solution);

  /// `time` is a whole step for a discrete model. The result lasts until the next call.
  const std::vector<double>& at(const Context& context, double time);
  const std::vector<double>& at(const Context& context, Index step) {
    return at(context, static_cast<double>(step));
  }

 private:
  /// Puts the latest known snapshot up to `step` on top of the stack.
  void find_start(Index step);

  const Solution& solution_;
  std::unique_ptr<MatrixSource> matrices_;
  /// In order of step.
  std::vector<Snapshot> stack_;
  std::vector<double> mass_;
};

}  // namespace mmsm
