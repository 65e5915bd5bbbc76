#pragma once

#include <map>

#include "models/reactions/mass_action_model.h"

namespace mmsm {

/// The equilibrium that best explains a model's forward and reverse reactions.
struct BalanceFit {
  /// ln of each state's number concentration when each type of monomer has its share of c0.
  /// -infinity for a state whose level the reactions leave open, such as one that is never left.
  std::vector<double> log_concentrations;
  /// By size, the standard error of ln([n] / [1]^n).
  std::vector<double> size_errors;
  /// Likewise by makeup, for a mixture.
  std::map<State, double> makeup_errors = {};
};

/// Detailed balance makes each reaction's ln(forward / reverse constant) the change in a sum of
/// ln concentrations. Given how often a reaction ran either way, the number of times that it ran
/// forward is binomial, so the Poisson likelihood reduces to a logistic regression, which this
/// solves by Newton's method. Each reaction counts as much as it was seen, and none needs a
/// reverse.
BalanceFit fit_detailed_balance(const Context& context, const MassActionModel& model);

/// ln of each own state's number concentration in equilibrium, when each monomer has c0. It is
/// -infinity where no reversible steps lead to a state. Fails if given constants have no
/// equilibrium.
std::vector<double> equilibrium_levels(const MassActionModel& model);

/// The reaction model obeys detailed balance already. States that no run holds are left out.
BalanceFit read_detailed_balance(const MassActionModel& model);

}  // namespace mmsm
