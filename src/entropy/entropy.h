#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// The entropy production of a solution, in kB per lag.
class Entropy {
 public:
  /// Fluxes up to `floor` count as zero.
  Entropy(std::shared_ptr<const Solution> solution, double floor);

  /// `step`, `rate` and `one_way_flux`, at the kept steps.
  [[nodiscard]] Table rates(const Context& context) const;

  /// The `count` pairs that produce most: `from`, `to` (the net direction), `rate`, `share`,
  /// `net_flux`.
  [[nodiscard]] Table leading_transitions(const Context& context, Index step, Index count) const;

  /// The `count` largest fluxes that have no reverse: `from`, `to`, `flux`, `share`.
  [[nodiscard]] Table one_way(const Context& context, Index step, Index count) const;

  /// The states other than monomers and `target` whose mass at the horizon is slow to reach either.
  [[nodiscard]] Table traps(const Context& context, const std::string& target) const;

  [[nodiscard]] const Model& model() const { return *solution_->model; }

 private:
  std::shared_ptr<const Solution> solution_;
  double floor_;
};

}  // namespace mmsm
