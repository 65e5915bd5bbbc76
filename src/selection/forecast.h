#pragma once

#include "selection/checks.h"

namespace mmsm {

/// How well a way of modelling foretells frames that it was not fitted to.
struct Forecast {
  Check check;
  /// Only for the reaction model.
  Miss miss = {};
};

/// The reaction model is fitted anew to the first half of each run, and forecasts the second. The
/// others cannot go past what they saw, and forecast runs that they were not given.
Forecast test_forecast(const Context& context, const Model& model, const std::string& target);

}  // namespace mmsm
