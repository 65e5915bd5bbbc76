#pragma once

#include "selection/checks.h"

/// Tests of the Markov assumption, which count the same runs at several lags.
namespace mmsm {

struct LagTests {
  /// `bin`, `lag`, `rank`, `timescale`.
  Table timescales;
  /// `bin`, `size`, `lag`, `predicted`, `observed`, `error`: the chance to be of the same size.
  Table chapman_kolmogorov;
  std::vector<Check> checks;
  Index suggested_lag = 1;
};

/// `binned` has the edges to test in. The lags are the model's, its doublings up to `most_lag`, and
/// the powers of two below it.
LagTests test_lags(const Context& context, const ModelBasis& binned, const History& history,
                   Index most_lag);

}  // namespace mmsm
