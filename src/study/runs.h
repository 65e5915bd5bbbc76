#pragma once

#include "study/study.h"

namespace mmsm {

/// The runs of a study, counted, and the conditions to predict for.
struct StudyRuns {
  /// Empty if some of the counts came without their frames.
  History history;
  /// Of all the runs, with the user's options and no bridging of the study's own.
  ModelBasis basis;
  /// As the user gave them, with the start over the states of those counts.
  PropagateOptions solving;
  /// False for systems such as micelles and filaments, unless the user named a target.
  bool has_product = true;

  /// The conditions for a model with this basis.
  [[nodiscard]] PropagateOptions solving_for(const Context& context, const ModelBasis& model,
                                             const NamedConditions& named) const;
};

/// Either of `history` and `counts` may be null. It adds the tables `inputs` and `parameters`, and
/// turns the options that are in real units into the runs' own numbers.
StudyRuns count_runs(const Context& context, const History* history,
                     std::shared_ptr<const Counts> counts, StudyOptions& options, Tables& tables);

/// The monomers and a target, as a list of selectors.
inline std::string with_monomers(const std::string& target) {
  return target.empty() || target == "n1" ? "n1" : "n1," + target;
}

}  // namespace mmsm
