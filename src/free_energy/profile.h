#pragma once

#include "models/model.h"

namespace mmsm {

/// How stationary weights become concentrations.
enum class Convention : std::int32_t {
  /// [n] = c1 pi[n] / (n pi[1]), since pi weighs by mass.
  number = 0,
  /// [n] = gamma c0 pi[n], as in the paper's supplement.
  paper = 1,
};

/// The equilibrium that one regime implies.
struct Profile {
  Index bin = 0;
  double fraction = 0;
  /// By state. Removed states have -infinity and NaN.
  std::vector<double> log_stationary;
  std::vector<double> log_constants;
  /// By size: ln K, and how much the regime counts in an average.
  std::vector<double> log_size_constants;
  std::vector<double> size_weights;
  /// By state, likewise.
  std::vector<double> weights;
  /// The removed states, and the share of the regime's mass in each (NaN if that is not known).
  std::vector<std::pair<Id, double>> removed;
  /// By size: how far net growth can have pulled its free energy from equilibrium, in kT.
  std::vector<double> bias;
};

/// `concentration` is c0.
Profile profile_of(const Context& context, const StateSpace& states, const Regime& regime,
                   double concentration, Convention convention);

/// ln(e^a + e^b)
double log_sum(double a, double b);

/// Adds up transitions across each boundary between sizes, in each direction. Only the main piece
/// of a cluster counts, not the subunits that join or leave it.
class SizeCuts {
 public:
  explicit SizeCuts(const StateSpace& states)
      : states_(states), up_(states.largest_size() + 1, 0.0), down_(up_) {}

  void add(Id from, Id to, double amount);
  /// Across the boundary just below `size`.
  [[nodiscard]] double up(Id size) const { return up_[size]; }
  [[nodiscard]] double down(Id size) const { return down_[size]; }

 private:
  const StateSpace& states_;
  std::vector<double> up_;
  std::vector<double> down_;
};

}  // namespace mmsm
