#pragma once

#include "propagate/solution.h"

namespace mmsm {

/// The conditions that are given by name, before there is a model to number them.
struct NamedConditions {
  /// Each type's total concentration, as a ratio to the model's total. The others keep their own.
  NamedValues mix;
  /// By intervention, the type that it adds. Empty for all of them.
  std::vector<std::string> added_types;
  /// `step` or `seconds`, and a column for some of the parameters. A column `feed` gives the share
  /// of the concentration that enters as monomers at each step, into a box that starts empty.
  Table protocol;
  /// Such as "at=10s,2min". They are taken in once, by take_quantities().
  std::vector<std::string> quantities = {};

  [[nodiscard]] bool names_types() const {
    const auto mixes = [](const std::string& quantity) { return quantity.starts_with("mix "); };
    return !mix.empty() || std::ranges::any_of(quantities, mixes) ||
           !std::ranges::all_of(added_types, &std::string::empty);
  }
};

/// Turns `named.quantities` into the model's own numbers, in the places that they name.
void take_quantities(const Context& context, const ModelBasis& basis, PropagateOptions& options,
                     NamedConditions& named);

/// `options` under those conditions. Refuses, by name, what the model lacks.
PropagateOptions under(const Context& context, const ModelBasis& basis, PropagateOptions options,
                       const NamedConditions& named);

/// Each type's total concentration at the start, as a ratio to the model's total.
std::vector<double> type_concentrations(const ModelBasis& basis, const PropagateOptions& options);

/// The stages of `conditions`, or one with the model's own setting.
std::vector<Stage> stages_of(const ModelBasis& basis, const Conditions& conditions);

/// Fails unless the conditions are a setting at which there are runs, as a binned model needs.
void require_sampled_setting(const ModelBasis& basis, const Conditions& conditions);

}  // namespace mmsm
