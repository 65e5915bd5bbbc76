#pragma once

#include <optional>

#include "propagate/named_conditions.h"
#include "study/analysis.h"
#include "study/prediction.h"
#include "tpt/route.h"

/// The main job, from runs to the tables that the report shows.
namespace mmsm {

/// What is optional, or empty, the study chooses.
struct StudyOptions {
  /// Of the model behind the answer.
  std::optional<Estimator> estimator;
  bool by_size = false;
  /// Of every model, and the step of every table.
  std::optional<Index> lag;
  /// Each model takes what applies to it. Only the answer's is bridged.
  BuildOptions building;
  PropagateOptions solving;
  NamedConditions named;
  /// The start by label, for callers that have no model yet to number the states.
  std::vector<std::string> start_states;
  std::vector<double> start_fractions;
  RouteOptions route;
  /// More columns for the answer. The other tables of yields show every size without it.
  std::optional<std::string> show;
  std::optional<Index> replicates;
  Index seed = 0;
  double standard_concentration = 1;
  /// It wins over that.
  double standard_molarity = missing;
  std::vector<std::string> input_warnings;
};

struct Study {
  /// As they were given, but in the model's own numbers.
  StudyOptions options;
  /// Selectors: those given, or else default_target(). Empty if nothing assembles.
  std::string target;
  /// False for systems such as micelles and filaments, unless the user named a target.
  bool has_product = true;

  /// What to simulate next, as a clause. Empty if nothing is known to help.
  std::string advice;

  Tables tables;
  /// By the name of the model's file.
  std::map<std::string, Prediction, std::less<>> predictions;
  /// The gravest first.
  std::vector<Warning> warnings;

  /// Both fail with a list of the names if there is none of this one.
  [[nodiscard]] const Table& table(std::string_view name) const;
  [[nodiscard]] const Prediction& prediction(std::string_view name) const;
  /// As the user gets it, with the columns in real units.
  [[nodiscard]] Table shown_table(std::string_view name) const;
  [[nodiscard]] const ModelBasis& basis() const { return prediction("answer").model()->basis(); }
};

/// Of the table `answer`, past its start. The summary and the pathway network are for that step.
std::optional<Index> last_trusted_row(const Table& answer);

/// Either of `history` and `counts` may be null. The context gets the leading warnings only.
Study run_study(const Context& context, const History* history,
                std::shared_ptr<const Counts> counts, const StudyOptions& options);

}  // namespace mmsm
