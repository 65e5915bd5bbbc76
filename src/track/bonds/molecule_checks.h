#pragma once

#include "track/bonds/bonds.h"

/// Signs that the subunits are not the molecules that the user has in mind.
namespace mmsm {

/// Warns of residues in a chain, of a molecule that is several or that has the id 0, of bonds
/// between subunits in a file's own list, of molecules whose particles lie all over the box, and of
/// orientations that no rule uses.
void check_first_frame(const Context& context, const Frame& frame, const SubunitIndex& index,
                       const Input& file, const TrackOptions& options);

/// Looks for the beads of molecules in a file that names none: successive particles that are
/// always bonded, or that move as one.
class BeadWatch {
 public:
  explicit BeadWatch(Id subunits) : subunits_(subunits) {}

  void add(std::span<const Bond> bonds);
  void report(const Context& context, const Landmarks& first, const Landmarks& last) const;

 private:
  Id subunits_;
  bool started_ = false;
  /// The bonds between successive subunits that every frame has had.
  std::vector<Bond> lasting_;
};

}  // namespace mmsm
