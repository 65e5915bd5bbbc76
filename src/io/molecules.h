#pragma once

#include "io/frame.h"

/// Other ways to part particles into molecules than the one that a file states. Each gives every
/// row's molecule, from 1, or Particles::no_body.
namespace mmsm {

/// As bonds join them. A particle without bonds is in none.
std::vector<Index> bonded_molecules(Index particles, const Terms& bonds);

/// The same, but rigid bodies stay whole.
std::vector<Index> bonded_bodies(const Particles& particles, const Terms& bonds);

/// Fails if the file has no chains. Where its molecules are whole already, they stay.
std::vector<Index> chain_molecules(const Particles& particles);

/// `size` particles at a time. A solvent before or after them is in none: it is what lies outside
/// the particles of the `named` types, and has types that are not found between those.
std::vector<Index> consecutive_molecules(const Particles& particles, Index size,
                                         const std::vector<std::string>& named);

}  // namespace mmsm
