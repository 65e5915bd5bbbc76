#pragma once

#include "core/random.h"
#include "models/model.h"

namespace mmsm {

/// An estimator at work on one set of counts. Threads can share it.
class Estimation : public Interface {
 public:
  /// The estimate, with each run counted as often as its weight, or once if there are none.
  [[nodiscard]] virtual std::shared_ptr<Model> build(const Context& context,
                                                     std::vector<double> weights) const = 0;
  /// A model that the runs allow as well as they do the estimate. It has the same states.
  [[nodiscard]] virtual std::shared_ptr<const Model> draw(const Context& context,
                                                          Random& random) const = 0;
  /// The covariance of each constant's logarithm with the sum of them all under these weights.
  /// Empty if the constants are independent, or not as many.
  [[nodiscard]] virtual std::vector<double> covariances(std::span<const double> /*weights*/) const {
    return {};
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
