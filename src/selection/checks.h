#pragma once

#include <cmath>

#include "models/model.h"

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

struct CheckedModel {
  std::shared_ptr<const Model> model;
  std::vector<Check> checks;
};

/// Builds a model, with cross-validated bins if none are given, and warns of the checks that it
/// fails. A mass-action model keeps those problems, and repeats them whenever it is used.
CheckedModel build_checked(const Context& context, const std::shared_ptr<const Counts>& counts,
                           BuildOptions options);

}  // namespace mmsm
