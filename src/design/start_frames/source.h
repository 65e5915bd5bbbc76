#pragma once

#include "io/configuration.h"
#include "io/lammps/molecule.h"
#include "track/runs/run_plan.h"

namespace mmsm {

/// Where a start frame comes from, and the format that it is for.
struct StartSource {
  const RunPlan& plan;
  const TrackOptions& options;
  /// If it has sites, it completes each subunit.
  Molecule molecule;
  bool for_gsd = false;
};

/// What is known of a frame's particles beside their types and positions, by its rows.
struct FrameOrigin {
  /// Warns of what the start frame will lack.
  FrameOrigin(const Context& context, const StartSource& source, const Frame& frame);

  FrameExtras extras;
  /// With the bodies that the simulator knows, whatever --molecules makes of them.
  std::shared_ptr<const Particles> particles;
};

}  // namespace mmsm
