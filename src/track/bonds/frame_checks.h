#pragma once

#include "track/bonds/bonds.h"

/// Signs that a file's frames are not what they are taken for.
namespace mmsm {

/// Refuses a cell that the cutoff spans two ways, and warns of one that it spans one way.
void check_cell(const Context& context, const Frame& frame, const SubunitIndex& index,
                const TrackOptions& options);

/// In a file without ids, looks for rows that change their order: no bond is then seen twice.
class OrderWatch {
 public:
  void add(std::span<const Bond> bonds);
  void report(const Context& context) const;

 private:
  std::vector<Bond> last_;
  /// Of the bonds that have had a next frame.
  Index bonds_ = 0;
  Index kept_ = 0;
};

/// Looks for frames that a fit has turned without their cell. They stick out of it, but unlike
/// unwrapped ones never reach further than its diagonal.
class TurningWatch {
 public:
  void add(const Landmarks& frame);
  void report(const Context& context) const;

 private:
  Index frames_ = 0;
  Index outside_ = 0;
  /// Whether a frame has shown that this is not the case.
  bool ruled_out_ = false;
};

}  // namespace mmsm
