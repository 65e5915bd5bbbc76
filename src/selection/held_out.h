#pragma once

#include "selection/checks.h"

namespace mmsm {

struct HeldOut {
  /// `fold`, `concentration`, `step`, `selector`, `predicted`, `predicted_error`, `observed`,
  /// `observed_error`.
  Table table;
  Check check;
};

/// Predicts the yields of each fold of runs from a model of the other folds.
HeldOut test_held_out(const Context& context, const Model& model, Index folds,
                      const std::string& show);

}  // namespace mmsm
