#pragma once

#include <memory>

#include "core/random.h"
#include "models/aging.h"
#include "models/parameters.h"
#include "models/reactions/elementary/steps.h"
#include "models/sampling.h"

namespace mmsm {

class ElementaryFit;

/// The constants of a network, per frame, in units of c0 and at the model's own setting, by step.
struct ElementaryConstants {
  std::vector<double> log_joining;
  /// Once any aging has ended.
  std::vector<double> log_parting;
  /// In frames.
  Aging aging;
  /// By term of the parameters, then by step.
  std::vector<std::vector<double>> joining_slopes = {};
  std::vector<std::vector<double>> parting_slopes = {};
};

/// The posterior of the elementary steps' constants, in Laplace's approximation. Threads can share
/// it.
class ElementaryPosterior {
 public:
  /// The counts have one state for each size, and `reference` is c0. Aging is fitted where bridged
  /// runs start from small clusters, and kept if it is beyond doubt.
  ElementaryPosterior(const Context& context, const Counts& counts, double reference,
                      const Parameters& parameters);
  ElementaryPosterior(const ElementaryPosterior&) = delete;
  ElementaryPosterior& operator=(const ElementaryPosterior&) = delete;
  ~ElementaryPosterior();

  [[nodiscard]] const ElementaryNetwork& network() const { return network_; }
  /// The likeliest constants. With weights they are fitted again, under the same prior.
  [[nodiscard]] ElementaryConstants mode(const Context& context, RunWeights weights) const;
  [[nodiscard]] ElementaryConstants draw(Random& random) const;
  /// Of the logarithms, by step.
  [[nodiscard]] const std::vector<double>& joining_variances() const { return joining_variances_; }
  [[nodiscard]] const std::vector<double>& parting_variances() const { return parting_variances_; }
  /// By size, in kT. 0 for a size that the network lacks.
  [[nodiscard]] std::vector<double> free_energy_errors() const;

 private:
  ElementaryNetwork network_;
  std::unique_ptr<const ElementaryFit> fit_;
  std::vector<double> joining_variances_;
  std::vector<double> parting_variances_;
};

}  // namespace mmsm
