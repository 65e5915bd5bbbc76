#pragma once

#include "study/answer.h"

namespace mmsm {

/// Adds the tables `next-runs`, `suggestions`, and with parameters `suggestions-conditions`, and
/// puts what they ask for first into `advice`.
void add_suggestions(const Context& context, const Answer& answer, std::string& advice,
                     Tables& tables);

}  // namespace mmsm
