#include "propagate/integrator/dense_solution.h"

#include <algorithm>
#include <utility>

namespace mmsm {

const Segment* DenseSolution::latest(double time) const {
  const auto after = std::partition_point(segments.begin(), segments.end(), [&](const auto& one) {
    return static_cast<double>(one->first) <= time;
  });
  return after == segments.begin() ? nullptr : std::prev(after)->get();
}

bool DenseSolution::at(double time, std::span<double> values) const {
  const Segment* const segment = latest(time);
  if (segment == nullptr || time > static_cast<double>(segment->last)) return false;
  segment->output.at(segment->clock(time), values);
  return true;
}

void DenseSolution::list_nodes(std::vector<double>& times) const {
  for (const auto& segment : segments) {
    const auto span = static_cast<double>(segment->last - segment->first);
    for (const double clock : segment->output.times())
      times.push_back(segment->time(std::clamp(clock, 0.0, span)));
  }
}

void clip_negative(std::span<double> mass, bool keep_sum) {
  double positive = 0;
  double negative = 0;
  for (double& value : mass) {
    negative += std::min(0.0, value);
    positive += value = std::max(0.0, value);
  }
  if (!keep_sum || negative == 0) return;
  const double scale = 1 + negative / positive;
  for (double& value : mass) value *= scale;
}

void fill_ripples(std::span<double> classes) {
  for (std::size_t k = classes.size(); k-- > 1;) {
    if (classes[k] < 0) classes[k - 1] += std::exchange(classes[k], 0);
  }
}

std::optional<Index> first_step_where(Index from, Index to,
                                      const std::function<bool(Index)>& holds) {
  const Index spacing = (to - from + 7) / 8;
  for (Index before = from; before < to; before += spacing) {
    Index found = std::min(to, before + spacing);
    if (!holds(found)) continue;
    while (found - before > 1) {
      const Index middle = before + (found - before) / 2;
      (holds(middle) ? found : before) = middle;
    }
    return found;
  }
  return std::nullopt;
}

}  // namespace mmsm
