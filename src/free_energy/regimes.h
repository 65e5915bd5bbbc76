#pragma once

#include <map>

#include "models/model.h"

namespace mmsm {

/// The regimes that free energies are read from, and how well each size is known.
struct EquilibriumRegimes {
  EquilibriumRegimes(const Context& context, const Model& model);

  /// Only those that hold monomers.
  std::vector<Regime> regimes;
  /// By size, in kT: the standard error from counting noise. NaN for a model without counts.
  std::vector<double> errors;
  /// Where they are known apart from those of the size.
  std::map<State, double> makeup_errors;
  /// By regime and size, in kT: the bias from sizes having grown at other monomer concentrations
  /// than the regime's.
  std::vector<std::vector<double>> mismatches;
};

}  // namespace mmsm
