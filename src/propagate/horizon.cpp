#include "propagate/horizon.h"

#include <algorithm>
#include <cmath>

#include "core/error.h"
#include "core/limits.h"

namespace mmsm {

Index rounded_up(Index steps) {
  Index unit = 1;
  while (steps / unit >= 10) unit *= 10;
  return (steps + unit - 1) / unit * unit;
}

std::vector<Index> kept_steps(const Horizon& horizon) {
  std::vector<Index> steps = horizon.at;
  for (const Index step : steps) require_between(step, 0, horizon.steps, "a step to keep");
  if (steps.empty()) {
    require_between(horizon.points, 1, limits::steps, "the number of points");
    const Index points = std::min(horizon.points, horizon.steps + 1);
    const auto last = static_cast<double>(horizon.steps);
    for (Index i = 0; i + 1 < points; ++i) {
      const auto place = static_cast<double>(i);
      if (!horizon.logarithmic || i < 2) {
        steps.push_back(
            horizon.logarithmic ? i : std::llround(last * place / static_cast<double>(points - 1)));
        continue;
      }
      // Equal ratios over what is left, so that rounding at the start costs no points.
      const auto previous = static_cast<double>(steps.back());
      const double next = previous * std::pow(last / previous, 1 / static_cast<double>(points - i));
      steps.push_back(std::max<Index>(steps.back() + 1, std::llround(next)));
    }
    steps.push_back(horizon.steps);
  }
  std::sort(steps.begin(), steps.end());
  steps.erase(std::unique(steps.begin(), steps.end()), steps.end());
  return steps;
}

}  // namespace mmsm
