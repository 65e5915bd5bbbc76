#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "track/bonds/cell.h"

namespace mmsm {

struct ClosePair {
  Id first;
  Id second;
  double squared_distance;
};

/// A cell list. Cells are two reaches wide, so a site's neighbours lie in the eight cells around
/// its nearest corner. They are hashed, so time and memory follow the sites, not the volume.
class NeighbourSearch {
 public:
  /// Every pair of sites of different owners that are closer than `reach`, some more than once.
  const std::vector<ClosePair>& find(const Context& context, const Cell& cell, double reach,
                                     std::span<const Vector3> sites, std::span<const Id> owners);

  /// Along one axis, the hash terms of a site's own cell and of the nearer cell beside it.
  struct Terms {
    std::uint32_t own;
    std::uint32_t beside;
  };

 private:
  struct Candidate {
    Id site;
    Id earlier;
  };

  /// Returns how many cells a site must look at along the axis.
  int place_along(int axis, const Cell& cell, double reach, std::span<const Vector3> sites);
  Index insert(Id begin, Id end, const std::array<int, 3>& looks);

  std::array<std::vector<Terms>, 3> terms_;
  unsigned hash_shift_ = 0;
  /// The last site put in each bucket, and the one before each site; -1 for none.
  std::vector<Id> heads_;
  std::vector<Id> previous_;
  std::vector<Candidate> candidates_;
  std::vector<Candidate> foreign_;
  std::vector<ClosePair> pairs_;
};

}  // namespace mmsm
