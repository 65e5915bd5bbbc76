#pragma once

#include "experiment/signal_curve.h"

namespace mmsm {

/// Where a closed system ends. Detailed balance tells that for one kind of subunit without size
/// classes, however slow the way there. Any other is solved up to `end_of_time`.
class Equilibrium {
 public:
  /// The model must outlive it.
  Equilibrium(const MassActionModel& model, std::vector<double> start);

  /// NaN if the signal still moves at the end of time. `concentration` is a ratio to c0.
  [[nodiscard]] double of(const Context& context, const Yield& signal, double concentration) const;
  /// The concentration of free subunits at which as many are bound, as a ratio to c0. NaN if there
  /// is none, as when nothing falls apart.
  [[nodiscard]] double critical_concentration(const Context& context) const;

 private:
  [[nodiscard]] std::vector<double> balanced_mass(double concentration) const;

  const MassActionModel& model_;
  std::vector<double> start_;
  /// As equilibrium_levels() gives them. Empty if they do not tell.
  std::vector<double> levels_;
};

}  // namespace mmsm
