#pragma once

#include <optional>

#include "models/reactions/mass_action_model.h"
#include "models/reactions/network.h"

namespace mmsm {

/// A model's constants at each stage of a protocol, for masses over the starting total.
class StagedConstants {
 public:
  /// `constants` has one per reaction, in the units of Reaction::constant(). The model must outlive
  /// it.
  StagedConstants(const MassActionModel& model, std::span<const double> constants,
                  Conditions conditions);

  [[nodiscard]] const MassActionModel& model() const { return *model_; }
  [[nodiscard]] std::size_t stage_at(double time) const { return conditions_.stage_at(time); }
  /// Once any aging has ended. They last until the next call.
  const std::vector<double>& of_stage(std::size_t stage);

 private:
  const MassActionModel* model_;
  Conditions conditions_;
  std::vector<double> own_;
  std::vector<double> staged_;
  std::size_t stage_ = 0;
};

/// The coefficients of a PolynomialArray at any time. Aging and a protocol make them change.
class Coefficients {
 public:
  /// The terms in `cleared` stay 0.
  explicit Coefficients(StagedConstants constants, std::vector<std::size_t> cleared = {})
      : constants_(std::move(constants)), cleared_(std::move(cleared)) {}

  /// `array` has the same contributions in every call. They last until the next one.
  std::span<const double> at(const PolynomialArray& array, double time);

 private:
  void enter(const PolynomialArray& array, std::size_t stage);

  StagedConstants constants_;
  std::vector<std::size_t> cleared_;
  std::optional<std::size_t> stage_;
  std::vector<double> settled_;
  std::vector<double> first_order_;
  std::vector<double> now_;
};

}  // namespace mmsm
