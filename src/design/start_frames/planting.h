#pragma once

#include "core/random.h"
#include "design/start_frames/arrangement.h"

namespace mmsm {

/// Keeps this many monomers, and no other subunit.
void reduce(Arrangement& arrangement, Index subunits, Random& random);

struct Planting {
  /// They are taken in turn, and again from the first if there are too few.
  std::vector<Piece> clusters;
  Index copies = 0;
  /// The room between the spheres around placed pieces.
  double clearance = 0;
  /// Whether as many monomers of each kind go as the copies hold.
  bool uses_monomers = true;
  /// Whether fewer copies will do, if the monomers or the room run out.
  bool may_fall_short = false;
};

/// Puts copies of clusters at random places, and moves the monomers that are in their way. Returns
/// how many it planted.
Index plant(const Context& context, Arrangement& arrangement, const Planting& planting,
            Random& random);

}  // namespace mmsm
