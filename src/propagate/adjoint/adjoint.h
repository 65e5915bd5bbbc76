#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// The adjoint of a yield: what a unit of mass in each state, at each earlier time, adds to it,
/// with its effect on all other mass. A *yield* is the mean over the mass, at one step, of a
/// reward by state.
class Adjoint {
 public:
  /// Where to add the part of a gradient that arises at a time, and its distribution.
  using Destination = std::function<std::span<double>(double time, std::span<const double> mass)>;

  /// The solution must outlive it.
  Adjoint(const Context& context, const Solution& solution, std::span<const double> reward,
          Index step);

  [[nodiscard]] RateLaw& law() { return *law_; }

  /// By state, for mass that comes at a step before the yield's, after any intervention there.
  [[nodiscard]] std::vector<double> at(Index step) const;

  /// Adds up the derivative of the yield by the logarithm of each of the law's constants.
  void add_gradient(const Context& context, const Destination& destination);

 private:
  /// Makes the law hold at this distribution.
  void enter(std::span<const double> mass);
  /// The ends of the stretches over which both the mass and the adjoint are smooth.
  [[nodiscard]] std::vector<double> panel_edges() const;

  const Solution& solution_;
  Index step_;
  std::unique_ptr<RateLaw> law_;
  DenseSolution adjoint_;
};

/// The derivative of a yield by the logarithm of each constant. For a mass-action model, they are
/// in the order of its reactions.
std::vector<double> yield_gradient(const Context& context, const Solution& solution,
                                   std::span<const double> reward, Index step);

/// `transition`, `bin`, `events` and `gradient`.
Table gradient_table(const Context& context, const Solution& solution,
                     std::span<const double> reward, Index step);

}  // namespace mmsm
