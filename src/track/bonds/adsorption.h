#pragma once

#include "track/bonds/neighbours.h"
#include "track/bonds/subunit_index.h"

namespace mmsm {

/// Which subunits sit on a template, as SAASH defines it: their centre is within 1.6 radii of its
/// own, plus the largest cutoff of a bond.
class Adsorption {
 public:
  explicit Adsorption(const SubunitIndex& index);

  /// Finds the particles that give each centre, and takes a template's own sites out of the rules.
  void prepare(const Particles& particles, Sites& sites);

  /// Fills in each subunit's template: itself if it is one, or -1. One that is in reach of several
  /// goes to the nearest. Returns how many were.
  Index find(const Context& context, const Frame& frame, const Cell& cell, std::vector<Id>& hosts);

 private:
  const SubunitIndex& index_;
  /// By the place of the template's rule.
  std::vector<double> reaches_;
  /// By subunit: that place or -1, and whether it is a template.
  std::vector<Id> kinds_;
  std::vector<Id> sides_;
  /// Rows whose mean is their subunit's centre, with that subunit.
  std::vector<std::pair<Index, Id>> members_;
  std::vector<Vector3> centres_;
  std::vector<double> weights_;
  std::vector<double> nearest_;
  NeighbourSearch search_;
};

}  // namespace mmsm
