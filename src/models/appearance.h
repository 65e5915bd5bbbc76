#pragma once

#include "models/model.h"

namespace mmsm {

/// A bridged model's clusters are whole even while the user's rule shows them in pieces, or with
/// bonds open. This turns selections of what the rule shows into shares of the model's states.
/// Those of any other model stay as they are.
std::vector<Selection> as_shown(const ModelBasis& basis, std::vector<Selection> selections);

/// select_columns() of what the rule shows.
std::vector<Selection> shown_columns(const Context& context, const Model& model,
                                     std::string_view show);

/// Likewise select_set() of a target, under the name `selectors`.
Selection shown_set(const Model& model, const std::string& selectors);

}  // namespace mmsm
