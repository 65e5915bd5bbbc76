#pragma once

#include <array>

#include "models/reactions/mass_action_model.h"
#include "propagate/integrator/dense_output.h"

namespace mmsm {

/// In steps. It stands for "in the end".
inline constexpr double end_of_time = 1e12;

/// The one signal that `text` names.
Yield signal_named(const Context& context, const Model& model, std::string_view text);

/// A signal of a closed system, at any time up to a horizon. Times are in steps, and need not be
/// whole.
class SignalCurve {
 public:
  /// What is solved. `constants` has one per reaction.
  struct System {
    const MassActionModel& model;
    std::span<const double> constants;
    std::span<const double> start;
    double concentration;
  };

  SignalCurve() = default;
  /// If the equations cannot be followed, it ends short of the horizon.
  SignalCurve(const Context& context, const System& system, const Yield& signal, double horizon,
              double tolerance);

  [[nodiscard]] double reach() const { return times_.empty() ? -1 : times_.back(); }
  /// NaN past its reach.
  [[nodiscard]] double at(double time) const;
  [[nodiscard]] const std::vector<double>& nodes() const { return times_; }

 private:
  /// The solver's polynomial up to a node, as Newton's divided differences back from there.
  struct Piece {
    int order;
    std::array<double, DenseOutput::highest_order + 1> differences;
  };

  void add(double time, int order, double value);

  std::vector<double> times_;
  std::vector<Piece> pieces_;
};

/// Of a distribution, once the contacts have set in.
double signal_of_mass(const Model& model, const Yield& signal, std::span<const double> mass,
                      double concentration);

}  // namespace mmsm
