#pragma once

#include "design/protocol_space.h"

namespace mmsm {

struct OptimiseOptions {
  /// One selector. Empty is the largest well-populated state.
  std::string target;
  Index segments = 8;
  /// The controls: parameters, and `feed`. With none, each parameter over the range of the runs.
  NamedValues lows;
  NamedValues highs;
  NamedValues most_changes;
  /// Lets a range go past that of the runs.
  bool extrapolate = false;
  /// Of the constants, over which the yield is averaged.
  Index draws = 24;
  Index seed = 0;
};

/// The protocol under which a yield at the horizon is highest, in the mean over the constants that
/// the data allows.
struct Optimum {
  Optimum(const Context& context, std::shared_ptr<const Model> of, PropagateOptions solving,
          const OptimiseOptions& options);

  /// Each control as an equal-style variable of the timestep. With 0 `timesteps` in a step of the
  /// model, the runs must tell them.
  [[nodiscard]] std::string lammps_variables(Index timesteps) const;

  std::shared_ptr<const Model> model;
  /// As NamedConditions::protocol.
  Table protocol;
  /// `step`, `time`, and `yield` and `constant`, each with `_low` and `_high`. The second is under
  /// the best constant setting, with all subunits there from the start.
  Table yields;
  /// `target`, `steps`, the last row of those yields, each also with `_expected`, and the best
  /// constant value of each parameter as `constant_<name>`; and how the `search` ended.
  Table summary;
};

}  // namespace mmsm
