#pragma once

#include "selection/choice.h"
#include "study/prediction.h"

namespace mmsm {

/// The step past which an answer should not be used.
struct TrustLimit {
  /// The first step that is not trusted. Absent if all are.
  std::optional<Index> step;
  /// The one cause that comes first, and the runs that would mend it. Both are clauses.
  std::string reason;
  /// Empty where the suggestions know better.
  std::string remedy;
};

/// The yields of an answer, with their intervals if it has any.
struct AnswerYields {
  /// With the intervals of the model's own replicates, and with the doubt about the model added.
  Table sampled;
  Table widened;
};

/// `target` is a list of selectors. The intervals that count are theirs and the monomers'.
TrustLimit trust_limit(const Context& context, const Choice& choice, const Prediction& prediction,
                       const AnswerYields& yields, const std::string& target, bool target_given);

}  // namespace mmsm
