#pragma once

#include "models/model.h"

namespace mmsm {

/// The model of a user's own table of rate constants. Of the options it takes the concentration and
/// `largest`. That concentration, and a `lag_time` that is not NaN, win over those of the file.
std::shared_ptr<const Model> read_reaction_model(const Context& context, const std::string& path,
                                                 const BuildOptions& options, double lag_time);

}  // namespace mmsm
