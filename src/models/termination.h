#pragma once

#include <cstdint>

namespace mmsm {

/// Why a fit or a search stopped.
enum class Termination : std::int32_t { converged = 0, out_of_rounds = 1, stalled = 2 };

inline const char* name_of(Termination termination) {
  return termination == Termination::converged       ? "converged"
         : termination == Termination::out_of_rounds ? "ran out of rounds"
                                                     : "found no way up";
}

}  // namespace mmsm
