#pragma once

#include <cmath>

#include "models/builder.h"

/// Whether a model's assumptions hold in its own data.
namespace mmsm {

struct Check {
  std::string name;
  /// NaN if the check could not be run.
  double value = missing;
  double limit = missing;
  /// What is wrong and what to do, or why it was not run. Empty if it passed.
  std::string problem;

  [[nodiscard]] bool ran() const { return !std::isnan(value); }
  [[nodiscard]] bool passed() const { return ran() && problem.empty(); }
  [[nodiscard]] bool failed() const { return ran() && !problem.empty(); }
  /// `problem`, with a reason for any check that was not run.
  [[nodiscard]] std::string explanation() const;
};

/// The fit to the training runs, and for mass action also the lag and the dimer constant.
std::vector<Check> check_model(const Context& context, const Model& model);

/// `check`, `value`, `limit`, `passed`, `problem`, `outcome`.
Table check_table(const std::vector<Check>& checks);

void warn_of_gel(const Context& context, const Counts& counts);

/// Warns of the checks that fail. A reaction model keeps those problems, and repeats them whenever
/// it is used.
std::vector<Check> check_and_warn(const Context& context, Model& model);

/// With cross-validated bins, if it needs bins and none are given.
Builder builder_for(const Context& context, const std::shared_ptr<const Counts>& counts,
                    BuildOptions options);

}  // namespace mmsm
