#pragma once

#include "design/planner/trials.h"
#include "models/estimation.h"

/// What the planner spends frames on.
namespace mmsm {

class Aim : public Interface {
 public:
  /// What a trial would add to those that are taken so far.
  [[nodiscard]] virtual double gain(const Trial& trial) const = 0;
  virtual void take(const Trial& trial, Index times) = 0;
  /// The standard error of the yield at the horizon once they have been run, or NaN.
  [[nodiscard]] virtual double error() const { return missing; }
};

/// To see each size up to the target's, and most of all those that have been seen least.
std::unique_ptr<Aim> frontier_aim(const Model& model, std::vector<double> arrivals, Id target_size);

/// The variance of a yield is g'(H + dH)^-1 g, with g its gradient by the logarithms of the
/// constants, H the posterior's precision, and dH what the trials add (Swinburne and Perez,
/// arXiv:1802.06517). A trial's gain is the slope of that in its events, as in Fedorov's algorithm.
class VarianceAim final : public Aim {
 public:
  /// With `draws`, it also counts the yield at a tenth of the horizon, and both in that many other
  /// models that the runs allow. A yield that the estimate has at 0 or 1 has no gradient there.
  VarianceAim(const Context& context, const std::shared_ptr<const Model>& model,
              const PropagateOptions& solving, const std::string& target,
              std::vector<Setting> settings, Index draws);

  [[nodiscard]] double gain(const Trial& trial) const override;
  void take(const Trial& trial, Index times) override;
  [[nodiscard]] double error() const override { return error_; }
  /// The same if this trial were taken too.
  [[nodiscard]] double error_after(const Trial& trial, Index times) const;

 private:
  /// By stage of the conditions.
  using Gradient = std::vector<ByReaction>;

  [[nodiscard]] std::size_t place_of(const Setting& setting) const;
  [[nodiscard]] std::vector<ByReaction> events_with(const Trial& trial, Index times) const;
  void update();

  std::shared_ptr<const Model> model_;
  std::vector<Setting> settings_;
  /// The first is that of the estimate at the horizon.
  std::vector<Gradient> gradients_;
  std::vector<double> efficiencies_;
  /// These two are by setting: of the trials taken, and each constant's squared covariance with the
  /// yields.
  std::vector<ByReaction> events_;
  std::vector<std::vector<double>> leverages_;
  double error_ = missing;
};

}  // namespace mmsm
