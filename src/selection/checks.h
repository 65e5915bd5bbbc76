#pragma once

#include "models/model.h"

/// Whether a model's assumptions hold in its own data.
namespace mmsm {

struct Check {
  std::string name;
  double value = missing;
  double limit = missing;
  /// What is wrong and what to do; empty if it passed.
  std::string problem;
};

/// The fit to the training runs, and for mass action also the lag and the dimer constant.
std::vector<Check> check_model(const Context& context, const Model& model);

/// `check`, `value`, `limit`, `passed`, `problem`.
Table check_table(const std::vector<Check>& checks);

/// Builds a model, with cross-validated bins if none are given. A mass-action model keeps the
/// problems that the checks find, and repeats them whenever it is used.
std::shared_ptr<const Model> build_checked(const Context& context,
                                           const std::shared_ptr<const Counts>& counts,
                                           BuildOptions options);

}  // namespace mmsm
