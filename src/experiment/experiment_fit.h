#pragma once

#include "experiment/fit_parameters.h"

namespace mmsm {

/// A model fitted to measurements. docs/experiments.md has the method and the tables' columns.
struct ExperimentFit {
  /// It gets the names that the data's columns may have.
  using Reader = std::function<Measurements(const Context&, const ConditionNames&)>;

  ExperimentFit(const Context& context, std::shared_ptr<const Model> start, const Reader& read,
                const FitOptions& options);

  std::shared_ptr<const Model> model;
  Table parameters;
  Table summary;
  Table samples;
  Table points;
  /// The outcome in plain words, and all that was warned of.
  std::string verdict;
  std::vector<std::string> warnings;
};

}  // namespace mmsm
