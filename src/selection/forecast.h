#pragma once

#include <algorithm>

#include "models/builder.h"
#include "selection/fit.h"

namespace mmsm {

/// How well a way of modelling forecasts runs that it was not fitted to.
struct Forecast {
  /// By run that was forecast: the mean squared error. Empty if too few runs could be held out.
  std::vector<double> errors;
  /// The miss, in the mean over a cohort, that noise explains least: its size, what noise would
  /// explain, and where it is.
  double miss = 0;
  double noise = 0;
  Index step = 0;
  std::string selector;

  [[nodiscard]] double root_mean_square() const;
  [[nodiscard]] double beyond_noise() const { return std::max(0.0, miss - noise); }
  /// A smaller miss only widens the intervals.
  [[nodiscard]] bool failed() const { return beyond_noise() > 0.04; }
  /// Whether its errors are smaller than the other's, run by run and beyond doubt.
  [[nodiscard]] bool beats(const Forecast& other) const;
};

/// Forecasts each run, from its first frame to its last, with a model of the other folds. What is
/// forecast is the mass in monomers and above a few sizes, as the user's rule shows it, so models
/// with any states, bridging and lag can be compared.
class ForecastTest {
 public:
  /// `basis` is that of any model of the runs. Its counts' lag is the step of all that are tested.
  explicit ForecastTest(const ModelBasis& basis);

  [[nodiscard]] Forecast of(const Context& context, const Builder& builder) const;

 private:
  struct Trial {
    Cohort cohort;
    std::vector<Index> steps;
    /// By run of the cohort.
    std::vector<Yields> observed;
  };

  [[nodiscard]] std::vector<Selection> ranges_in(const StateSpace& states) const;
  void add_misses(const Trial& trial, const std::vector<Yields>& by_fold, Forecast& forecast) const;

  std::shared_ptr<const Counts> counts_;
  /// The first and last size of each range.
  std::vector<std::pair<Id, Id>> ranges_;
  std::vector<Index> fold_of_;
  std::vector<Trial> trials_;
};

}  // namespace mmsm
