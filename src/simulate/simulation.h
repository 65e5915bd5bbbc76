#pragma once

#include "propagate/solution.h"
#include "simulate/box.h"

/// Exact stochastic runs of a reaction model in a box of a few subunits.
namespace mmsm {

struct BoxOptions {
  Index subunits = 0;
  Index runs = 1;
  Index seed = 0;
  /// Selectors, for the time at which the first such cluster forms. It may be empty.
  std::string target = {};
  /// Whether a run ends then.
  bool stop_at_target = false;
};

class Simulation {
 public:
  /// Each run has a stream of random numbers of its own, so the threads change nothing.
  Simulation(const Context& context, std::shared_ptr<const Model> model, PropagateOptions options,
             const BoxOptions& boxes);

  /// `run`, `step`, `time`, and the mass fraction of each selector in `show`.
  [[nodiscard]] Table yields(const Context& context, std::string_view show) const;
  /// `run`, `events`, and when the target first formed: `first_step`, which need not be whole, and
  /// `first_time`. Both are NaN if it never did.
  [[nodiscard]] Table runs() const;

  struct Outcome {
    /// At the kept steps that it reached.
    std::vector<Population> kept;
    Index events = 0;
    double first_step = missing;
  };

  [[nodiscard]] const Model& model() const { return *model_; }

 private:
  std::shared_ptr<const Model> model_;
  double concentration_;
  double subunits_;
  std::vector<Index> steps_;
  std::vector<Outcome> outcomes_;
};

}  // namespace mmsm
