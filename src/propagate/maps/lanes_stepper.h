#pragma once

#include <optional>

#include "linalg/lane_matrix.h"
#include "models/binned/binned_model.h"

namespace mmsm {

/// Takes exact steps of up to eight binned models with the same states, one in each vector lane.
/// Each lane has its own edges, and picks its bins by its own monomer fraction.
class LaneStepper {
 public:
  struct Case {
    /// It must outlive the stepper.
    const BinnedModel* model;
    double concentration;
    double smoothing;
    std::span<const double> start;
    /// Past this step, the lane is left empty.
    Index last_step;
  };

  explicit LaneStepper(std::vector<Case> cases);

  void advance();

  [[nodiscard]] Index step() const { return step_; }
  /// The mass that a lane holds in these states.
  [[nodiscard]] double sum(Index lane, const Selection& selection) const;

 private:
  const LaneMatrix& matrix_of(Index bin);
  void normalise();

  std::vector<Case> cases_;
  /// By lane.
  std::vector<std::vector<double>> edges_;
  Id states_;
  Selection monomers_;
  Index step_ = 0;
  LaneVector mass_;
  LaneVector next_;
  LaneVector scratch_;
  /// By bin. A matrix is laid out when it is first needed.
  std::vector<std::optional<LaneMatrix>> matrices_;
  std::vector<PerLane> weights_;
};

}  // namespace mmsm
