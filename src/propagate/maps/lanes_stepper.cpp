#include "propagate/maps/lanes_stepper.h"

#include <algorithm>

#include "models/binned/bins.h"

namespace mmsm {

LaneStepper::LaneStepper(std::vector<Case> cases)
    : cases_(std::move(cases)),
      states_(cases_.front().model->states().count()),
      monomers_{"", cases_.front().model->states().monomers()},
      mass_(zero_lane_vector(states_)),
      next_(mass_),
      scratch_(mass_) {
  std::size_t bins = 0;
  for (Index lane = 0; lane < std::ssize(cases_); ++lane) {
    const Case& held = cases_[lane];
    edges_.push_back(swept_edges(held.model->edges(), held.concentration));
    bins = std::max(bins, edges_.back().size() - 1);
    for (Id state = 0; state < states_; ++state) mass_[state * lanes + lane] = held.start[state];
  }
  matrices_.resize(bins);
  weights_.resize(bins, PerLane{});
  normalise();
}

double LaneStepper::sum(Index lane, const Selection& selection) const {
  return selection.sum_of([&](Id state) { return mass_[state * lanes + lane]; });
}

const LaneMatrix& LaneStepper::matrix_of(Index bin) {
  std::optional<LaneMatrix>& matrix = matrices_[bin];
  if (matrix) return *matrix;
  std::array<LaneMatrix::Source, lanes> sources{};
  for (Index lane = 0; lane < std::ssize(cases_); ++lane) {
    if (bin + 1 >= std::ssize(edges_[lane])) continue;
    const Bin& held = cases_[lane].model->bins()[bin];
    sources[lane] = {&held.matrix, held.row_totals};
  }
  return matrix.emplace(states_, sources);
}

void LaneStepper::advance() {
  Index lowest = std::ssize(weights_);
  Index highest = -1;
  for (Index lane = 0; lane < std::ssize(cases_); ++lane) {
    if (step_ >= cases_[lane].last_step) continue;
    const Blend blend = blend_at(edges_[lane], cases_[lane].smoothing, sum(lane, monomers_));
    weights_[blend.upper][lane] = blend.weight;
    weights_[blend.lower][lane] = 1 - blend.weight;
    lowest = std::min(lowest, blend.lower);
    highest = std::max(highest, blend.upper);
  }
  // A lane has weight 0 in the bins that only others are in, and adding 0 changes no bit.
  for (Index bin = lowest; bin <= highest; ++bin) {
    if (weights_[bin] == PerLane{}) continue;
    matrix_of(bin).multiply_left(weights_[bin], bin > lowest, mass_, scratch_, next_);
    weights_[bin] = {};
  }
  mass_.swap(next_);
  // Rows sum to 1 only to rounding, which would add up.
  if (++step_ % 1024 == 0) normalise();
}

void LaneStepper::normalise() {
  PerLane totals{};
  for (std::size_t i = 0; i < mass_.size(); ++i) totals[i % lanes] += mass_[i];
  for (double& total : totals) total = total > 0 ? total : 1;
  for (std::size_t i = 0; i < mass_.size(); ++i) mass_[i] /= totals[i % lanes];
}

}  // namespace mmsm
