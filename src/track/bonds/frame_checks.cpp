#include "track/bonds/frame_checks.h"

#include <algorithm>

namespace mmsm {
namespace {

/// More would not change the verdict.
constexpr Index enough_bonds = 5000;
/// Whole molecules stick out of a cell too, but seldom by this share of it.
constexpr double widest_wrapped = 1.15;

}  // namespace

void check_cell(const Context& context, const Frame& frame, const SubunitIndex& index,
                const TrackOptions& options) {
  const Cell cell(frame.box, 0);
  const double reach = SiteSearch(index).reach();
  Index narrow = 0;
  double width = infinity;
  for (int axis = 0; axis < (frame.planar() ? 2 : 3); ++axis) {
    if (!cell.periodic(axis) || cell.width(axis) >= reach) continue;
    ++narrow;
    width = std::min(width, cell.width(axis));
  }
  if (narrow == 0) return;
  const std::string problem = fmt::format(
      "the cell is {:.3g} wide, which is less than the cutoff {}; check their units, and give the "
      "real cell with "
      "`box`, or `box = none`",
      width, reach);
  if (narrow > 1 && !options.annotations.box) fail(Fault::bad_input, "{}", problem);
  context.warn("{}", problem);
}

void OrderWatch::add(std::span<const Bond> bonds) {
  if (bonds_ > enough_bonds) return;
  bonds_ += std::ssize(last_);
  kept_ += std::ranges::count_if(
      last_, [&](const Bond& bond) { return std::ranges::binary_search(bonds, bond); });
  last_.assign(bonds.begin(), bonds.end());
}

void OrderWatch::report(const Context& context) const {
  if (bonds_ < 30 || 5 * kept_ > bonds_) return;
  context.warn(
      "the atoms have no id, so their row order is taken as their identity, but only {:.0f}% of "
      "the bonds are "
      "seen again a frame later; if the rows change their order, write them sorted or with ids",
      100 * static_cast<double>(kept_) / static_cast<double>(bonds_));
}

void TurningWatch::add(const Landmarks& frame) {
  if (ruled_out_) return;
  const Vector3 lengths = frame.box.lengths();
  // GROMACS does not keep particles inside a tilted cell.
  ruled_out_ = !frame.box.given || frame.box.flat || frame.box.angles() != Vector3{90, 90, 90};
  if (ruled_out_ || frame.positions.empty()) return;
  ++frames_;
  bool outside = false;
  for (int axis = 0; axis < 3; ++axis) {
    const auto [low, high] =
        std::ranges::minmax(frame.positions, {}, [&](const Vector3& r) { return r[axis]; });
    outside = outside || high[axis] - low[axis] > widest_wrapped * lengths[axis];
  }
  if (!outside) return;
  ++outside_;
  for (std::size_t k = 0; k < frame.positions.size() && !ruled_out_; ++k) {
    ruled_out_ =
        std::ranges::any_of(std::span(frame.positions).first(k), [&](const Vector3& other) {
          const Vector3 apart = minus(frame.positions[k], other);
          return dot(apart, apart) > 1.01 * dot(lengths, lengths);
        });
  }
}

void TurningWatch::report(const Context& context) const {
  if (ruled_out_ || frames_ < 2 || 2 * outside_ <= frames_) return;
  context.warn(
      "most frames stick far out of their cell, as if a fit had turned them without it. Bonds "
      "across its faces "
      "would then be lost; use the trajectory from before the fit");
}

}  // namespace mmsm
