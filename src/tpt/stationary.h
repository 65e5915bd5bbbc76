#pragma once

#include "tpt/route.h"

namespace mmsm {

/// For each regime and state: the committor and first-passage times if that matrix held for ever.
Table stationary_table(const Context& context, const Model& model, const RouteOptions& options);

}  // namespace mmsm
