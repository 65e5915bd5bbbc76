#pragma once

#include "core/random.h"
#include "models/model.h"

namespace mmsm {

/// A value for each reaction of a model, at a setting of its parameters.
struct ByReaction {
  Setting setting;
  std::vector<double> values;
};

/// How the logarithms of a fit's constants vary together.
class Covariance : public Interface {
 public:
  /// At each of the settings: that of each logarithm with their sum under the weights.
  [[nodiscard]] virtual std::vector<std::vector<double>> with_sum(
      std::span<const ByReaction> weights, std::span<const Setting> settings) const = 0;
  /// By reaction: the share of an event's information that the frames keep.
  [[nodiscard]] virtual std::vector<double> efficiencies() const = 0;
};

/// An estimator at work on one set of counts. Threads can share it.
class Estimation : public Interface {
 public:
  /// The estimate, with each run counted as often as its weight, or once if there are none.
  [[nodiscard]] virtual std::shared_ptr<Model> build(const Context& context,
                                                     std::vector<double> weights) const = 0;
  /// A model that the runs allow as well as they do the estimate. It has the same states.
  [[nodiscard]] virtual std::shared_ptr<const Model> draw(const Context& context,
                                                          Random& random) const = 0;
  /// As it would be if further runs showed these events. Null if the constants are not fitted.
  [[nodiscard]] virtual std::unique_ptr<Covariance> covariance(
      std::span<const ByReaction> /*further_events*/) const {
    return nullptr;
  }
  /// Fails if draws cannot show the errors, and warns if they show them badly.
  virtual void check_draws(const Context& /*context*/) const {}
  /// The same for the first half of every run, or null if it cannot tell when things happened.
  [[nodiscard]] virtual std::shared_ptr<const Estimation> of_first_halves(
      const Context& /*context*/) const {
    return nullptr;
  }
  /// The same at the setting of another basis, or null if that takes a new start.
  [[nodiscard]] virtual std::shared_ptr<const Estimation> at(const ModelBasis& /*basis*/) const {
    return nullptr;
  }
};

}  // namespace mmsm
