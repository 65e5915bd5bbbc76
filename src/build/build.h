#pragma once

#include "build/model.h"

namespace mmsm {

std::shared_ptr<const Model> build(const Context& context,
                                   const std::shared_ptr<const Counts>& counts,
                                   BuildOptions options);

}  // namespace mmsm
