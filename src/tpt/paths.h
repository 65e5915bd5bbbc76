#pragma once

#include "tpt/route.h"

namespace mmsm {

struct Path {
  std::vector<Id> states;
  /// Its smallest flux.
  double flux = 0;
};

/// Up to `count` paths from source to target, each the one whose smallest flux is largest once the
/// earlier ones have been taken out of `flux`.
std::vector<Path> widest_paths(const Context& context, SparseMatrix flux, const Route& route,
                               Index count);

}  // namespace mmsm
