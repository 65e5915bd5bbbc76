#pragma once

#include "models/estimation.h"
#include "models/reactions/calibrated/log_constants.h"

namespace mmsm {

/// What a fit to experiments has made of the doubt about a model's constants. The data bear on a
/// few independent directions of the runs' posterior. A draw of the runs keeps its other parts, and
/// has those replaced.
struct Calibration {
  /// Each is one standard deviation of the runs' posterior.
  std::vector<Shift> directions;
  /// A shift's product with each of these is how far it goes along that direction.
  std::vector<Shift> readings;
  /// Each is one standard deviation of the fit's posterior, and they are independent.
  std::vector<Shift> spread;
  /// Of the parameters, at which those hold.
  Setting setting;
  /// How far the runs or the data vouch for the model.
  Index attested_steps = 0;
};

/// Of a model that has a calibration. `of_runs` is at the calibration's setting, and is null if the
/// constants were given.
std::shared_ptr<const Estimation> calibrated_estimation(const Context& context, const Model& model,
                                                        std::shared_ptr<const Estimation> of_runs);

/// A calibrated model at other values of some parameters.
std::shared_ptr<const Model> calibrated_at(const Model& model, const NamedValues& values);

void encode(Encoder& encoder, const Calibration& calibration);
Calibration decode_calibration(Decoder& decoder, const Parameters& parameters);
/// Refuses a stored model whose calibration does not fit its reactions.
void check_calibration(const Model& model);

}  // namespace mmsm
