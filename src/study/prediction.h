#pragma once

#include "propagate/solution.h"
#include "uncertainty/bootstrap.h"

namespace mmsm {

/// A model and its solution: what every analysis of a study takes.
struct Prediction {
  /// Solves, and passes the warnings on.
  Prediction(const Context& context, const std::shared_ptr<const Model>& model,
             PropagateOptions options);

  [[nodiscard]] const std::shared_ptr<const Model>& model() const { return solution->model; }

  /// The step by which this share of the monomers that the solution uses up are gone.
  [[nodiscard]] Index step_at_progress(const Context& context, double share) const;

  /// The yields with the errors of the replicates. They are solved to `tolerance`, if that is
  /// looser than the solution's.
  [[nodiscard]] Table resampled(const Context& context, const Bootstrap& bootstrap,
                                std::string_view show, double tolerance) const;

  /// The yields at the horizon, for each ratio to the model's concentration.
  [[nodiscard]] Table sweep(const Context& context, std::span<const double> concentrations,
                            std::string_view show, double tolerance) const;

  /// With the horizon that the solution reached.
  PropagateOptions solving;
  std::shared_ptr<const Solution> solution;
  /// What solving warned of.
  std::vector<std::string> warnings;
};

/// The yields of the runs that have these conditions and this start. Without any, it has no rows.
Table observed_yields(const Context& context, const ModelBasis& basis,
                      const PropagateOptions& solving, std::string_view show);

}  // namespace mmsm
