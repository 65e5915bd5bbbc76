#pragma once

#include "models/aging.h"
#include "models/reactions/network.h"

namespace mmsm {

/// The coefficients of a PolynomialArray at any time. Only aging makes them change.
class Coefficients {
 public:
  /// `constants` has one per reaction, once any aging has ended.
  Coefficients(const PolynomialArray& array, std::span<const Reaction> reactions,
               std::vector<double> constants, Aging aging)
      : aging_(aging), settled_(array.coefficients(constants)) {
    if (aging.exponent == 0) return;
    for (std::size_t k = 0; k < reactions.size(); ++k) {
      if (reactions[k].reactants.size() > 1) constants[k] = 0;
    }
    first_order_ = array.coefficients(constants);
    now_.resize(settled_.size());
  }

  /// They last until the next call.
  std::span<const double> at(double time) {
    if (first_order_.empty()) return settled_;
    const double excess = aging_.factor(time) - 1;
    for (std::size_t k = 0; k < now_.size(); ++k) now_[k] = settled_[k] + excess * first_order_[k];
    return now_;
  }

  void clear(std::size_t term) {
    settled_[term] = 0;
    if (!first_order_.empty()) first_order_[term] = 0;
  }

 private:
  Aging aging_;
  std::vector<double> settled_;
  std::vector<double> first_order_;
  std::vector<double> now_;
};

}  // namespace mmsm
