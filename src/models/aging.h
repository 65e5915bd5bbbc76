#pragma once

#include <cmath>

namespace mmsm {

/// Clusters that grow sturdier with time. Where a size holds both loose contacts and fused
/// clusters, the loose ones part first, and the chance to split falls as a power of the time.
/// Every first-order constant is multiplied by factor(), which tends to 1.
struct Aging {
  /// 0 for no aging.
  double exponent = 0;
  /// The power law holds between about these two times.
  double onset = 1;
  double end = 1;

  [[nodiscard]] double log_base(double time) const { return std::log1p(end / (time + onset)); }
  [[nodiscard]] double factor(double time) const { return std::exp(exponent * log_base(time)); }
};

}  // namespace mmsm
