#include "models/binned/bins.h"

#include <algorithm>

namespace mmsm {

void check_edges(std::span<const double> edges) {
  for (std::size_t i = 1; i < edges.size(); ++i) {
    if (!(edges[i] > edges[i - 1] + edge_tolerance)) {
      fail(Fault::bad_argument, "bin edges must be sorted in increasing order, but {} follows {}",
           edges[i], edges[i - 1]);
    }
  }
  if (edges.size() < 2 || edges.front() != 0 || edges.back() != 1) {
    fail(Fault::bad_argument, "bin edges must start at 0 and end at 1, but they are {}",
         edges_text(edges));
  }
}

Index bin_of(std::span<const double> edges, double fraction) {
  const auto inner = edges.subspan(1, edges.size() - 2);
  return std::upper_bound(inner.begin(), inner.end(), fraction + edge_tolerance) - inner.begin();
}

Blend blend_at(std::span<const double> edges, double smoothing, double fraction) {
  const Index bin = bin_of(edges, fraction);
  const double margin = smoothing * (edges[bin + 1] - edges[bin]);
  const double above_low = std::max(0.0, fraction - edges[bin]);
  const double below_high = edges[bin + 1] - fraction;
  if (bin > 0 && above_low < margin) return {bin - 1, bin, 0.5 + 0.5 * above_low / margin};
  if (bin + 2 < std::ssize(edges) && below_high < margin) {
    return {bin, bin + 1, 0.5 - 0.5 * below_high / margin};
  }
  return {bin, bin, 0};
}

std::vector<double> swept_edges(std::span<const double> edges, double ratio) {
  std::vector<double> swept{0};
  for (const double edge : edges.subspan(1)) {
    if (edge < ratio - edge_tolerance) swept.push_back(edge / ratio);
  }
  swept.push_back(1);
  return swept;
}

std::string edges_text(std::span<const double> edges) {
  std::string text;
  for (const double edge : edges) text += fmt::format("{}{}", text.empty() ? "" : ",", edge);
  return text;
}

}  // namespace mmsm
