#include "models/binned/binned_law.h"

#include <algorithm>
#include <cmath>

#include "models/binned/bins.h"

namespace mmsm {
namespace {

/// Appends factor (P - I). The diagonal comes from the other entries, which keeps slow rates exact.
void add_generator(const SparseMatrix& matrix, double factor, std::vector<Triplet>& entries) {
  for (const auto& [from, to, chance] : matrix.triplets()) {
    if (from != to) entries.push_back({from, to, factor * chance});
  }
  for (Id state = 0; state < matrix.size(); ++state)
    entries.push_back({state, state, -factor * matrix.leaving(state)});
}

}  // namespace

BinnedLaw::BinnedLaw(const BinnedModel& model, std::vector<double> edges,
                     const Conditions& conditions)
    : model_(model),
      monomers_{"", model.states().monomers()},
      edges_(std::move(edges)),
      ramps_(edges_.size(), {-infinity, -infinity}),
      response_(model.states().count()) {
  ramps_.back() = {infinity, infinity};
  for (std::size_t k = 1; k + 1 < edges_.size(); ++k) {
    if (conditions.smoothing == 0) edges_[k] -= edge_tolerance;
    ramps_[k] = {edges_[k] - conditions.smoothing * (edges_[k] - edges_[k - 1]),
                 edges_[k] + conditions.smoothing * (edges_[k + 1] - edges_[k])};
  }
  for (const double end : model.sampled()) {
    if (end > 0 && end < 1) watched_.push_back(end / conditions.concentration);
  }
}

void BinnedLaw::use_bins(Index lower, Index upper) {
  if (lower == lower_ && upper == upper_) return;
  const Id size = model_.states().count();
  const auto combined = [&](double of_lower, double of_upper) {
    std::vector<Triplet> entries;
    add_generator(model_.bins()[lower].matrix, of_lower, entries);
    add_generator(model_.bins()[upper].matrix, of_upper, entries);
    for (const Id monomer : monomers_.states) {
      for (Id state = 0; lower != upper && state < size; ++state)
        entries.push_back({monomer, state, 0});
    }
    return SparseMatrix(size, entries);
  };
  jacobian_ = base_ = combined(1, 0);
  difference_ = combined(-1, 1);
  lower_ = lower;
  upper_ = upper;
}

RateLaw::Piece BinnedLaw::enter(std::span<const double> mass) {
  const double fraction = monomer_fraction(mass);
  const Index bin =
      std::upper_bound(edges_.begin() + 1, edges_.end() - 1, fraction) - edges_.begin() - 1;
  Piece piece{ramps_[bin].to, ramps_[bin + 1].from};
  if (fraction < piece.low) {
    piece = {edges_[bin], piece.low};
    use_bins(bin - 1, bin);
  } else if (fraction > piece.high) {
    piece = {piece.high, edges_[bin + 1]};
    use_bins(bin, bin + 1);
  } else {
    use_bins(bin, bin);
  }
  slope_ = lower_ == upper_ ? 0 : 0.5 / (piece.high - piece.low);
  for (const double end : watched_) {
    if (end <= fraction) piece.low = std::max(piece.low, end);
    if (end > fraction) piece.high = std::min(piece.high, end);
  }
  return piece;
}

void BinnedLaw::rate(std::span<const double> mass, std::span<double> change) {
  base_.multiply_left(mass, change);
  if (lower_ == upper_) return;
  difference_.multiply_left(mass, response_);
  const double weight = 0.5 + slope_ * (monomer_fraction(mass) - edges_[upper_]);
  for (std::size_t i = 0; i < change.size(); ++i) change[i] += weight * response_[i];
}

const SparseMatrix& BinnedLaw::jacobian(std::span<const double> mass) {
  if (lower_ == upper_) return base_;
  const double weight = 0.5 + slope_ * (monomer_fraction(mass) - edges_[upper_]);
  for (Index k = 0; k < base_.stored(); ++k) {
    jacobian_.entries()[k].value =
        base_.entries()[k].value + weight * difference_.entries()[k].value;
  }
  difference_.multiply_left(mass, response_);
  for (const Id monomer : monomers_.states) {
    for (auto& [state, value] : jacobian_.row(monomer)) value += slope_ * response_[state];
  }
  return jacobian_;
}

double BinnedLaw::chatter(std::span<const double> mass, bool soften) {
  const double fraction = monomer_fraction(mass);
  for (Index k = 1; k + 1 < std::ssize(edges_); ++k) {
    const double distance = std::abs(fraction - edges_[k]);
    if (distance > std::abs(fraction - edges_[k - 1]) && k > 1) continue;
    if (distance > std::abs(fraction - edges_[k + 1]) && k + 2 < std::ssize(edges_)) continue;
    use_bins(k - 1, k);
    base_.multiply_left(mass, response_);
    const double rise_below = monomer_fraction(response_);
    difference_.multiply_left(mass, response_);
    const double jump = -monomer_fraction(response_);
    // Each bin pushes the fraction into the other, and the ramp is too narrow to settle it.
    const bool caught = rise_below > 0 && rise_below < jump && distance <= 2 * jump;
    if (!caught || std::min(edges_[k] - ramps_[k].from, ramps_[k].to - edges_[k]) > jump / 4)
      continue;
    if (soften) {
      ramps_[k] = {std::max(edges_[k] - jump / 2, ramps_[k - 1].to),
                   std::min(edges_[k] + jump / 2, ramps_[k + 1].from)};
    }
    return jump;
  }
  return 0;
}

}  // namespace mmsm
