#pragma once

#include "propagate/maps/lanes.h"

/// Setting a model against the yields of runs.
namespace mmsm {

/// Runs that follow one curve: they have one concentration and setting, and about one start.
struct Cohort {
  std::vector<Index> runs;
  /// As a ratio to c0.
  double concentration = 1;
  /// One stage with their setting, if the model has parameters.
  std::vector<Stage> protocol = {};
};

/// Of the runs that are longer than the lag before their first gap.
std::vector<Cohort> cohorts_of(const ModelBasis& basis);

/// The mean yields of some runs of a cohort, at up to 40 steps that all of them reach.
struct Observation {
  double concentration = 1;
  Index runs = 0;
  /// Their mean first frame.
  std::vector<double> start;
  std::vector<Index> steps;
  /// By step, then by selection.
  std::vector<std::vector<double>> means;
  std::vector<std::vector<double>> errors;
  std::vector<Stage> protocol = {};
};

Observation observe(const Context& context, const Counts& counts, const Cohort& cohort,
                    const std::vector<Selection>& selections);

/// The solve that follows an observation from its start, for propagate_yields().
YieldCase prediction_case(std::shared_ptr<const Model> model, const Observation& observation,
                          double smoothing = Conditions().smoothing);

/// The monomers, and the size of the largest well-populated state.
std::vector<Selection> headline_selections(const Counts& counts);

}  // namespace mmsm
