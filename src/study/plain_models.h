#pragma once

#include "selection/validation.h"
#include "study/answer.h"

/// The models that stand beside the answer. They take the counts as they are: the paper's binned
/// model, and mass action of the counted reactions.
namespace mmsm {

struct PlainModel {
  /// Null if it could not be built.
  std::shared_ptr<const Model> model;
  /// Absent if it cannot follow the conditions.
  std::optional<Prediction> prediction = {};
  /// The given one, or else its own largest well-populated state at the horizon.
  std::string target = {};
};

/// The counts of both. Where types that are alike make very many states, those are pooled.
ModelBasis plain_basis(const Context& context, const StudyRuns& runs, const Answer& answer);

/// Each of these fills in as much as it can before it fails, and adds its model's tables. The
/// binned one is of the runs of one setting, and leaves its tests in `evidence`.
void solve_binned(const Context& context, const StudyRuns& runs, const ModelBasis& basis,
                  const Answer& answer, const StudyOptions& options, PlainModel& binned,
                  Evidence& evidence, Tables& tables);
void solve_counted(const Context& context, const StudyRuns& runs, const ModelBasis& basis,
                   const Answer& answer, const StudyOptions& options, PlainModel& counted,
                   Tables& tables);

/// The tables of `validate` for the binned model, which must be solved.
void add_validation(Evidence evidence, const PlainModel& binned, const PlainModel& counted,
                    Tables& tables);

/// Both need a state for every size that the runs hold.
inline bool plain_models_fit(const ModelBasis& answer) {
  return !answer.outgrows_own_sizes() || answer.counts->largest_seen() <= 500;
}

}  // namespace mmsm
