#pragma once

#include "io/frame.h"

namespace mmsm {

/// The topology of CHARMM, NAMD and OpenMM. Types are the atoms' names, molecules the residues, and
/// chains the segments.
struct Psf {
  Particles particles;
  Terms bonds;
};

bool is_psf(const std::string& path);
Psf read_psf(const Context& context, const std::string& path);

}  // namespace mmsm
