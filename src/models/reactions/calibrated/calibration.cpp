#include "models/reactions/calibrated/calibration.h"

#include <cmath>
#include <numeric>

namespace mmsm {
namespace {

class CalibratedEstimation final : public Estimation {
 public:
  CalibratedEstimation(const Context& context, const MassActionModel& model,
                       std::shared_ptr<const Estimation> of_runs)
      : centre_(shifted(model, model.basis(), no_shift(model))), of_runs_(std::move(of_runs)) {
    if (!of_runs_) return;
    runs_model_ = of_runs_->build(context, {});
    if (no_shift(as_mass_action(*runs_model_, "errors")).size() != no_shift(model).size()) {
      fail(Fault::bad_input,
           "this release makes other reactions of the model's runs, so for errors it must be "
           "fitted to the experiments again");
    }
  }

  [[nodiscard]] std::shared_ptr<Model> build(const Context& /*context*/,
                                             std::vector<double> weights) const override {
    if (!weights.empty())
      fail(Fault::bad_argument, "a model that was fitted to experiments cannot leave out runs");
    return shifted(*centre_, centre_->basis(), no_shift(*centre_));
  }

  [[nodiscard]] std::shared_ptr<const Model> draw(const Context& context,
                                                  Random& random) const override {
    const Calibration& calibration = *centre_->basis().calibration;
    const Shift drawn =
        !of_runs_ ? no_shift(*centre_)
                  : shift_between(as_mass_action(*runs_model_, "errors"),
                                  as_mass_action(*of_runs_->draw(context, random), "errors"));
    Shift shift = drawn;
    for (std::size_t k = 0; k < calibration.directions.size(); ++k) {
      add_shift(
          shift,
          -std::inner_product(drawn.begin(), drawn.end(), calibration.readings[k].begin(), 0.0),
          calibration.directions[k]);
    }
    for (const Shift& deviation : calibration.spread) add_shift(shift, random.normal(), deviation);
    std::vector<double> terms = centre_->basis().parameters.relative_terms(calibration.setting);
    for (double& term : terms) term = -term;
    return shifted(*centre_, centre_->basis(), at_terms(std::move(shift), terms));
  }

 private:
  std::shared_ptr<const MassActionModel> centre_;
  std::shared_ptr<const Estimation> of_runs_;
  std::shared_ptr<const Model> runs_model_;
};

std::vector<double> finite_reals(Decoder& decoder) {
  std::vector<double> values;
  for (Index left = decoder.length(); left > 0; --left) {
    if (!(std::abs(values.emplace_back(decoder.real())) < 1e100))
      Decoder::refuse("the calibration holds what is not a number");
  }
  return values;
}

}  // namespace

std::shared_ptr<const Estimation> calibrated_estimation(const Context& context, const Model& model,
                                                        std::shared_ptr<const Estimation> of_runs) {
  return std::make_shared<const CalibratedEstimation>(
      context, as_mass_action(model, "a calibration"), std::move(of_runs));
}

std::shared_ptr<const Model> calibrated_at(const Model& model, const NamedValues& values) {
  const MassActionModel& reactions = as_mass_action(model, "a calibration");
  ModelBasis basis = model.basis();
  basis.parameters.set(values);
  for (const auto& [name, value] : values) basis.options.set[name] = value;
  const std::vector<double> terms =
      model.basis().parameters.relative_terms(basis.parameters.setting());
  const std::vector<Index> rows = shift_rows(reactions);
  Shift shift = no_shift(reactions);
  for (std::size_t r = 0; r < rows.size(); ++r)
    shift[rows[r] * shift_width(reactions)] = reactions.reactions()[r].log_factor(terms);
  return shifted(reactions, std::move(basis), shift);
}

void encode(Encoder& encoder, const Calibration& calibration) {
  const auto put = [&](const std::vector<double>& values) {
    encoder.natural(std::ssize(values));
    for (const double value : values) encoder.real(value);
  };
  for (const auto* shifts : {&calibration.directions, &calibration.readings, &calibration.spread}) {
    encoder.natural(std::ssize(*shifts));
    for (const Shift& shift : *shifts) put(shift);
  }
  put(calibration.setting);
  encoder.natural(calibration.attested_steps);
}

Calibration decode_calibration(Decoder& decoder, const Parameters& parameters) {
  Calibration calibration;
  for (auto* shifts : {&calibration.directions, &calibration.readings, &calibration.spread}) {
    for (Index left = decoder.length(); left > 0; --left) shifts->push_back(finite_reals(decoder));
  }
  calibration.setting = finite_reals(decoder);
  calibration.attested_steps = decoder.natural();
  if (calibration.directions.size() != calibration.readings.size() ||
      std::ssize(calibration.setting) != parameters.count())
    Decoder::refuse("the parts of the calibration do not fit together");
  return calibration;
}

void check_calibration(const Model& model) {
  const std::shared_ptr<const Calibration>& calibration = model.basis().calibration;
  if (!calibration) return;
  if (model.discrete()) Decoder::refuse("a binned model has no calibration");
  const std::size_t size = no_shift(as_mass_action(model, "a calibration")).size();
  for (const auto* shifts :
       {&calibration->directions, &calibration->readings, &calibration->spread}) {
    for (const Shift& shift : *shifts) {
      if (shift.size() != size) Decoder::refuse("the calibration does not fit the reactions");
    }
  }
}

}  // namespace mmsm
