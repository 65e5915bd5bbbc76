#pragma once

#include "io/frame.h"

/// The configurations and trajectories of oxDNA, and their topologies.
namespace mmsm {

bool is_oxdna(const std::string& path);

/// A particle's own x is its base vector, a1, and its own z its normal, a3.
std::unique_ptr<Trajectory> open_oxdna(const Context& context, const std::string& path,
                                       const ReadOptions& options);

bool is_oxdna_topology(const std::string& path);

/// Nucleotides have their base as the type, and their strand as the molecule. Patchy particles have
/// their species, from 0, and no molecule.
Particles read_oxdna_topology(const Context& context, const std::string& path);

}  // namespace mmsm
