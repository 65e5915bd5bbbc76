#pragma once

#include "models/model.h"

/// Setting a model's solution against the runs, frame by frame.
namespace mmsm {

/// The gap between a prediction and the mean of some runs that noise explains least.
struct Miss {
  /// The size of the gap, and the most that passes. NaN if nothing was compared.
  double gap = missing;
  double limit = missing;
  /// The part of that limit which is noise.
  double noise = missing;
  /// The root mean square gap of the yields, over all that were compared.
  double typical = missing;
  Index step = 0;
  std::string quantity = {};
  double predicted = missing;
  double observed = missing;
  /// Of the runs, as a ratio to c0.
  double concentration = 1;
  /// The first and the last step at which any gap passes its limit, or -1.
  Index first_failure = -1;
  Index last_failure = -1;
  /// Whether all of those lie in the first fifth of their runs.
  bool only_at_start = true;
  /// The most runs of one kind that were compared.
  Index runs = 0;

  /// Where stochastic boxes like the runs' stood in for the rate equations: the yield in which the
  /// two differ most beyond the noise of those boxes.
  struct OfBox {
    double gap = missing;
    Index subunits = 0;
    Index step = 0;
    std::string quantity = {};
    double in_box = missing;
    double in_bulk = missing;
  };
  OfBox box = {};
};

struct MissOptions {
  /// Selectors to compare besides the monomers, the main product and the mean size.
  std::string target = {};
  /// The share of each run's length that is passed over.
  double from = 0;
  /// Other models that the data allows, whose scatter is noise too.
  std::vector<std::shared_ptr<const Model>> draws = {};
};

/// Each cohort of runs is predicted from its own start. The mean size is that of a subunit's
/// cluster, and its gap is a share of the runs' value. A mass-action model is run in boxes like the
/// cohort's if those hold only a few clusters of that size.
Miss largest_miss(const Context& context, const Model& model, const MissOptions& options);

}  // namespace mmsm
