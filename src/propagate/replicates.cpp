#include "propagate/replicates.h"

#include <cmath>

#include "core/limits.h"
#include "core/parallel.h"
#include "models/reactions/mass_action_law.h"
#include "propagate/propagator.h"

namespace mmsm {

ReplicateYields solve_with_constants(const Context& context, const MassActionModel& model,
                                     const PropagateOptions& options,
                                     std::span<const double> constants,
                                     std::span<const Selection> selections) {
  require_between(options.horizon.steps, 0, limits::steps, "the number of steps");
  if (constants.size() != model.reactions().size()) {
    fail(Fault::bad_argument, "there are {} constants, but the model has {} reactions",
         constants.size(), model.reactions().size());
  }
  const std::vector<Index> steps = kept_steps(options.horizon);
  const std::unique_ptr<Propagator> propagator = make_propagator(
      model, options.conditions, options.accuracy, starting_snapshot(model, options), steps.back(),
      std::make_unique<MassActionLaw>(model, constants, options.conditions));
  ReplicateYields yields(steps.size(), std::vector<double>(selections.size(), missing));
  for (std::size_t k = 0; k < steps.size(); ++k) {
    try {
      propagator->advance(context.part_of(steps[k], 0, steps.back()), steps[k]);
    } catch (const Error& error) {
      if (error.fault() != Fault::numerical) throw;
      break;
    }
    const Snapshot now = propagator->snapshot();
    const double total = options.conditions.open() ? now.total() : 1;
    for (std::size_t s = 0; s < selections.size(); ++s)
      yields[k][s] = selections[s].sum(now.mass) / total;
  }
  return yields;
}

std::vector<ReplicateYields> solve_replicates(const Context& context, const MassActionModel& model,
                                              const PropagateOptions& options,
                                              std::span<const std::vector<double>> constants,
                                              std::span<const Selection> selections) {
  std::vector<ReplicateYields> yields(constants.size());
  parallel_for(context, "replicates", std::ssize(constants), [&](Index i, const Context& inner) {
    yields[i] = solve_with_constants(inner, model, options, constants[i], selections);
  });
  return yields;
}

}  // namespace mmsm
