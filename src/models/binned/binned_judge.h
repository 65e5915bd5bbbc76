#pragma once

#include "models/binned/binned_model.h"

namespace mmsm {

/// Watches for unsampled monomer fractions, and for mass in rows that a bin's counts did not give.
class BinnedJudge final : public SamplingJudge {
 public:
  BinnedJudge(const BinnedModel& model, const Conditions& conditions);

  [[nodiscard]] bool well_sampled(double monomer_fraction) const override;
  [[nodiscard]] Coverage::Step support(const StateVector& mass) const override;
  void warn(const Context& context, const Coverage& coverage, const Snapshot& last) const override;

 private:
  /// The rows of a bin that its own counts did not give.
  struct Guesses {
    std::vector<std::pair<Id, double>> borrowed_and_leaving;
    std::vector<Id> stuck;
  };

  const BinnedModel& model_;
  Conditions conditions_;
  std::vector<double> edges_;
  std::vector<Id> monomers_;
  std::vector<Guesses> guesses_;
};

}  // namespace mmsm
