#include "models/reactions/fitted/chains.h"

#include <algorithm>
#include <cmath>

namespace mmsm {
namespace {

CellValues product(const CellValues& a, const CellValues& b) {
  return {a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2],
          a[2] * b[1] + a[3] * b[3]};
}

CellValues transposed(const CellValues& a) { return {a[0], a[2], a[1], a[3]}; }

}  // namespace

ChainSums::ChainSums(const Observations& observations, std::vector<CellValues> chances,
                     std::span<const double> fresh_at_first, bool by_visit)
    : slopes(chances.size()),
      firsts(fresh_at_first.size()),
      fresh_windows(by_visit ? observations.visits : 0) {
  const std::vector<ObservedChange>& cells = observations.cells;
  // The chance of a long stay would underflow, so each is divided by its scale.
  std::vector<double> scales(cells.size(), 1.0);
  std::vector<double> log_scales(cells.size(), 0.0);
  std::vector<float> windows(cells.size(), 1);
  for (std::size_t c = 0; c < cells.size(); ++c) {
    if (const Id half = cells[c].half; half >= 0) {
      chances[c] = product(chances[half], chances[half]);
      scales[c] = std::ranges::max(chances[c]);
      for (double& chance : chances[c]) chance /= scales[c];
      log_scales[c] = 2 * log_scales[half] + std::log(scales[c]);
      windows[c] = 2 * windows[half];
    } else if (observations.windows[c] != 0) {
      log_likelihood += observations.windows[c] * std::log(chances[c][0]);
      slopes[c][0] = observations.windows[c] / chances[c][0];
    }
  }

  struct Forward {
    double settled;
    double fresh;
    double inverse_total;
  };
  std::vector<Forward> forward;
  Index begin = 0;
  double likelihood = 1;
  for (const auto& [end, inherited] : observations.chains) {
    const auto links = std::span(observations.links).subspan(begin, end - begin);
    begin = end;
    const Id kind = 2 * cells[links.front().cell].from + (inherited ? 1 : 0);
    forward.clear();
    double settled = 1 - fresh_at_first[kind];
    double fresh = fresh_at_first[kind];
    for (const auto& link : links) {
      const CellValues& p = chances[link.cell];
      const double to_settled = settled * p[0] + fresh * p[2];
      const double to_fresh = settled * p[1] + fresh * p[3];
      const double total = to_settled + to_fresh + 1e-100;
      forward.push_back({settled, fresh, 1 / total});
      settled = to_settled * forward.back().inverse_total;
      fresh = to_fresh * forward.back().inverse_total;
      log_likelihood += log_scales[link.cell];
      if ((likelihood *= total) < 1e-150) log_likelihood += std::log(std::exchange(likelihood, 1));
    }

    std::array<double, 2> rest{1, 1};
    for (std::size_t k = links.size(); k-- > 0;) {
      const auto [cell, visit] = links[k];
      const Forward& sums = forward[k];
      const CellValues& p = chances[cell];
      const std::array after{rest[0] * sums.inverse_total, rest[1] * sums.inverse_total};
      for (int to = 0; to < 2; ++to) {
        slopes[cell][to] += sums.settled * after[to];
        slopes[cell][2 + to] += sums.fresh * after[to];
      }
      rest = {p[0] * after[0] + p[1] * after[1], p[2] * after[0] + p[3] * after[1]};
      if (by_visit)
        fresh_windows[visit] += windows[cell] * static_cast<float>(sums.fresh * rest[1]);
    }
    firsts[kind][0] += forward.front().settled * rest[0];
    firsts[kind][1] += forward.front().fresh * rest[1];
  }
  log_likelihood += std::log(likelihood);

  for (std::size_t c = cells.size(); c-- > 0;) {
    const Id half = cells[c].half;
    if (half < 0) continue;
    const CellValues first = product(slopes[c], transposed(chances[half]));
    const CellValues second = product(transposed(chances[half]), slopes[c]);
    for (int k = 0; k < 4; ++k) slopes[half][k] += (first[k] + second[k]) / scales[c];
  }
}

}  // namespace mmsm
