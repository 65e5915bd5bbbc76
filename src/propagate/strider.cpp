#include "propagate/strider.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mmsm {
namespace {

/// One stride's share of the tolerance. The estimate is that of the second best result, and errors
/// mostly die away, so the shares need not add up to 1.
constexpr double stride_share = 0.1;

double sum_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace

Strider::Strider(RateLaw& law, double tolerance, bool pivoting)
    : law_(law), tolerance_(tolerance), substepper_(make_substepper(law, pivoting)) {}

double Strider::error_of(std::span<const double> mass, std::span<const double> best,
                         std::span<const double> second) const {
  const double scale = sum_of(mass);
  double sum = 0;
  double relative = 0;
  for (std::size_t i = 0; i < mass.size(); ++i) {
    const double value = mass[i] + best[i];
    const double error = std::abs(best[i] - second[i]) + std::max(0.0, -value);
    sum += error;
    // Rare states, such as a nucleus, keep a few digits of their own.
    relative = std::max(relative, error / (1e-3 * scale + 1e3 * std::max(value, mass[i])));
  }
  return std::isnan(sum) ? infinity : std::max(sum / scale / stride_share, relative) / tolerance_;
}

Strider::Estimate Strider::extrapolate(const Context& context, std::span<const double> mass,
                                       double length) {
  substepper_->start(context, mass, length);
  const double limit = law_.discrete() ? 1 : 0;
  const int most = substepper_->most_substeps();
  const bool free_rows = substepper_->all_at_once();
  Estimate best;
  // Neville's scheme in place: entry k passes through the rows from k to the newest.
  std::vector<std::vector<double>> table(most);
  for (int row = 0; row < most && (free_rows || best.error > 1); ++row) {
    std::vector<double>& newest = table[row];
    if (!substepper_->change(context, row + 1, newest)) break;
    if (law_.closed()) {
      // Nothing damps rounding in the total, and a long stride multiplies it.
      const double drift = sum_of(newest) / sum_of(mass);
      for (std::size_t i = 0; i < mass.size(); ++i) newest[i] -= drift * (mass[i] + newest[i]);
    }
    for (int k = row - 1; k >= 0; --k) {
      const double weight = (length / (row + 1) - limit) / (length / (k + 1) - length / (row + 1));
      for (std::size_t i = 0; i < mass.size(); ++i)
        table[k][i] = table[k + 1][i] + weight * (table[k + 1][i] - table[k][i]);
    }
    if (row == 0) continue;
    const double error = error_of(mass, table[0], table[1]);
    // Rows that were not needed allow a much longer stride.
    const double spare = error <= 1 && !free_rows ? 1 + 0.7 * (most - row - 1) : 1;
    best.growth = std::max(
        best.growth, std::min(10.0, 0.85 * spare * std::pow(error + 1e-12, -1.0 / (row + 1))));
    if (error < best.error) {
      best.error = error;
      best.change = table[0];
    }
  }
  return best;
}

bool Strider::stays_in(RateLaw::Piece piece, std::span<const double> from,
                       std::span<const double> to, double length) {
  const double start = law_.monomer_fraction(from);
  const double end = law_.monomer_fraction(to);
  const double kink = end < start ? piece.low : piece.high;
  const double share = end == start ? infinity : (kink - start) / (end - start);
  if (share >= 1) {
    const RateLaw::Piece visited = substepper_->visited();
    const bool strayed = std::min(piece.low, end) - visited.low > tolerance_ ||
                         visited.high - std::max(piece.high, end) > tolerance_;
    to_kink_ = strayed ? length / 2 : share < 2 ? (share - 1) * length + 1 : infinity;
    return !strayed;
  }
  // Past the kink the wrong law was followed, which is harmless if it was brief.
  std::vector<double> followed(to.size());
  std::vector<double> right(to.size());
  law_.rate(to, followed);
  law_.enter(to);
  law_.rate(to, right);
  double difference = 0;
  for (std::size_t i = 0; i < to.size(); ++i) difference += std::abs(right[i] - followed[i]);
  const double overshoot = (1 - share) * length;
  const bool brief =
      difference * overshoot <= stride_share * tolerance_ && std::abs(end - kink) < 1e-4;
  to_kink_ = brief ? infinity : std::min(share * length + 1, length - 1);
  return brief;
}

double Strider::short_of_kink(std::span<const double> mass, double length) {
  length = std::min(length, to_kink_);
  const RateLaw::Piece piece = law_.enter(mass);
  std::vector<double> rate(mass.size());
  law_.rate(mass, rate);
  const double speed = law_.monomer_fraction(rate);
  // A solution that has come to rest on a kink would seem about to cross it at every step.
  if (std::abs(speed) * length < 1e-3 * stride_share * tolerance_) return length;
  const double ahead =
      std::abs(((speed < 0 ? piece.low : piece.high) - law_.monomer_fraction(mass)) / speed);
  // A fast transient could cross and come back before the first substep ends, unseen.
  return ahead < length / substepper_->most_substeps() ? ahead + 1 : length;
}

bool Strider::attempt(const Context& context, std::vector<double>& mass, double length) {
  const RateLaw::Piece piece = law_.enter(mass);
  Estimate estimate = extrapolate(context, mass, length);
  if (estimate.error > 1) {
    proposal_ = length * std::min(estimate.growth, 0.7);
    return false;
  }
  // A stride that was cut short says little about the next.
  proposal_ = std::max(length * estimate.growth, length + 1 <= proposal_ ? proposal_ : 0);
  std::vector<double>& next = estimate.change;
  for (std::size_t i = 0; i < mass.size(); ++i) next[i] = std::max(0.0, mass[i] + next[i]);
  if (law_.closed()) {
    const double scale = sum_of(mass) / sum_of(next);
    for (double& value : next) value *= scale;
  }
  if (!stays_in(piece, mass, next, length)) return false;
  mass.swap(next);
  return true;
}

}  // namespace mmsm
