#pragma once

#include "propagate/named_conditions.h"

/// What a solution shows to the user.
namespace mmsm {

/// `step`, `time` and a mass fraction per selector, at the kept steps.
Table yield_table(const Context& context, const Solution& solution, std::string_view show);

/// The same for several concentrations, one after the other, with `concentration` in front.
/// `known` stands in for the solution at its own concentration.
Table sweep_table(const Context& context, const std::shared_ptr<const Model>& model,
                  PropagateOptions options, const NamedConditions& named,
                  std::span<const double> concentrations, std::string_view show,
                  const Solution* known = nullptr);

/// Which matrices took each of `count` steps, from step `first`, to the next.
Table record_table(const Context& context, const Solution& solution, Index first, Index count);

/// One row.
Table solution_summary(const Context& context, const Solution& solution);

}  // namespace mmsm
