#pragma once

#include <string>

#include "core/types.h"

namespace mmsm {

/// The frame of another run, the *parent*, that a run was started from.
struct Parentage {
  /// The parent's name. Empty for a run from the simulator's own initial state.
  std::string run;
  /// The frame's place in the parent's file.
  Index frame = 0;
  /// Whether clusters were moved, copied or taken out, so that the start is no longer that frame.
  bool planted = false;

  [[nodiscard]] bool known() const { return !run.empty(); }
  bool operator==(const Parentage&) const = default;
};

}  // namespace mmsm
