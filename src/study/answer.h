#pragma once

#include "study/runs.h"

/// The one answer of a study: a model, and its solution.
namespace mmsm {

struct Answer {
  Prediction prediction;
  /// Selectors: those given, or else the largest well-populated state at the horizon. Without a
  /// single product, they are the sizes that hold the larger half of the bound mass at the end of
  /// the runs.
  std::string target;
  /// The yields of answer.csv, each once.
  std::vector<std::string> selectors;
  /// Why the reaction model does not answer, if the user did not ask for another.
  std::string obstacle;
  /// The user's selectors that no run shows and the model does not form. Their yields are not
  /// known, and `target` lacks those that the model has no state for.
  std::vector<std::string> unreached = {};
  /// What is left of the user's target without those.
  std::string given_target = {};
  /// The yields whose intervals decide the trust: the monomers, and the target or else the mean
  /// size.
  std::string judged = {};

  [[nodiscard]] const Model& model() const { return *prediction.model(); }
};

/// From the reaction model, unless the user asks for another. Where that cannot be fitted, counted
/// reactions answer.
Answer find_answer(const Context& context, const StudyRuns& runs, const StudyOptions& options);

/// The answer's mass by size, and the runs' own yields.
void add_answer_yields(const Context& context, const StudyRuns& runs, const Answer& answer,
                       const StudyOptions& options, Tables& tables);

/// The names of the columns that a list of selectors gives, each once.
std::vector<std::string> distinct_selectors(const Model& model, std::string_view list);

}  // namespace mmsm
