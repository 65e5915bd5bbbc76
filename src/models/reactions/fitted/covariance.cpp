#include "models/reactions/fitted/covariance.h"

namespace mmsm {
namespace {

class StepCovariance final : public Covariance {
 public:
  StepCovariance(std::shared_ptr<const StepFit> fit, Parameters parameters,
                 std::vector<Index> places, Index reactions,
                 std::span<const ByReaction> further_events)
      : fit_(std::move(fit)),
        parameters_(std::move(parameters)),
        places_(std::move(places)),
        reactions_(reactions),
        regression_(fit_->regression) {
    if (further_events.empty()) return;
    std::vector<StepRegression::AtTerms> information = by_step(further_events);
    for (StepRegression::AtTerms& at_terms : information) {
      for (std::size_t k = 0; k < at_terms.values.size(); ++k) at_terms.values[k] *= efficiency(k);
    }
    regression_.add_information(information);
  }

  [[nodiscard]] std::vector<std::vector<double>> with_sum(
      std::span<const ByReaction> weights, std::span<const Setting> settings) const override {
    std::vector<std::vector<double>> terms;
    for (const Setting& setting : settings) terms.push_back(parameters_.terms(setting));
    std::vector<std::vector<double>> all = regression_.covariances(by_step(weights), terms);
    for (std::vector<double>& values : all) {
      const std::vector<double> of_steps = std::exchange(values, std::vector(reactions_, 0.0));
      for (std::size_t k = 0; k < places_.size(); ++k) values[places_[k]] = of_steps[k];
    }
    return all;
  }

  [[nodiscard]] std::vector<double> efficiencies() const override {
    std::vector<double> all(reactions_, 0.0);
    for (std::size_t k = 0; k < places_.size(); ++k) all[places_[k]] = efficiency(k);
    return all;
  }

 private:
  /// A step far past the sizes seen is no part of the fit, so its events change nothing here.
  [[nodiscard]] double efficiency(std::size_t constant) const {
    return constant < fit_->efficiencies.size() ? fit_->efficiencies[constant] : 0;
  }

  [[nodiscard]] std::vector<StepRegression::AtTerms> by_step(
      std::span<const ByReaction> given) const {
    std::vector<StepRegression::AtTerms> all;
    for (const auto& [setting, values] : given) {
      all.push_back({parameters_.terms(setting), {}});
      for (const Index place : places_) all.back().values.push_back(values[place]);
      all.back().values.resize(2 * fit_->prior.offsets.size(), 0.0);
    }
    return all;
  }

  std::shared_ptr<const StepFit> fit_;
  Parameters parameters_;
  std::vector<Index> places_;
  Index reactions_;
  StepRegression regression_;
};

}  // namespace

std::unique_ptr<Covariance> step_covariance(std::shared_ptr<const StepFit> fit,
                                            Parameters parameters, std::vector<Index> places,
                                            Index reactions,
                                            std::span<const ByReaction> further_events) {
  return std::make_unique<StepCovariance>(std::move(fit), std::move(parameters), std::move(places),
                                          reactions, further_events);
}

}  // namespace mmsm
