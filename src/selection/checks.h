#pragma once

#include <cmath>

#include "models/builder.h"
#include "selection/misses.h"

/// Whether a model's assumptions hold in its own data.
namespace mmsm {

struct Check {
  std::string name;
  /// NaN if the check could not be run.
  double value = missing;
  double limit = missing;
  /// What is wrong and what to do, or why it was not run. Empty if it passed.
  std::string problem;
  /// The step from which a problem bars trust in the answer, or -1 if it does not.
  Index from_step = -1;
  /// The last step that it bars, or -1 for all.
  Index to_step = -1;

  [[nodiscard]] bool ran() const { return !std::isnan(value); }
  [[nodiscard]] bool passed() const { return ran() && problem.empty(); }
  [[nodiscard]] bool failed() const { return ran() && !problem.empty(); }
  /// `problem`, with a reason for any check that was not run.
  [[nodiscard]] std::string explanation() const;
};

/// The fit to the training runs, in `target` too. For counted reactions also the lag and the dimer
/// constant; for the reaction model its convergence, its drift and its detailed balance.
std::vector<Check> check_model(const Context& context, const Model& model,
                               const std::string& target = "");

/// `check`, `value`, `limit`, `passed`, `problem`, `outcome`.
Table check_table(const std::vector<Check>& checks);

void warn_of_gel(const Context& context, const Counts& counts);

/// Warns of the checks that fail. A reaction model keeps those problems, and repeats them whenever
/// it is used.
std::vector<Check> check_and_warn(const Context& context, Model& model);

/// Builds a model, and warns of what is wrong with it or with its runs.
std::shared_ptr<const Model> build_checked(const Context& context,
                                           const std::shared_ptr<const Counts>& counts,
                                           BuildOptions options);

/// With cross-validated bins, if it needs bins and none are given.
Builder builder_for(const Context& context, const std::shared_ptr<const Counts>& counts,
                    BuildOptions options);

}  // namespace mmsm
