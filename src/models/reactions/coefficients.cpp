#include "models/reactions/coefficients.h"

namespace mmsm {

StagedConstants::StagedConstants(const MassActionModel& model, std::span<const double> constants,
                                 Conditions conditions)
    : model_(&model),
      conditions_(std::move(conditions)),
      own_(mass_constants(model.states(), model.reactions(), constants,
                          conditions_.concentration_ratio)) {}

const std::vector<double>& StagedConstants::of_stage(std::size_t stage) {
  if (conditions_.protocol.empty()) return own_;
  if (!staged_.empty() && stage == stage_) return staged_;
  stage_ = stage;
  const std::vector<double> terms =
      model_->basis().parameters.relative_terms(conditions_.protocol[stage].setting);
  staged_ = own_;
  for (std::size_t k = 0; k < staged_.size(); ++k)
    staged_[k] *= std::exp(model_->reactions()[k].log_factor(terms));
  return staged_;
}

void Coefficients::enter(const PolynomialArray& array, std::size_t stage) {
  stage_ = stage;
  std::vector<double> constants = constants_.of_stage(stage);
  settled_ = array.coefficients(constants);
  for (const std::size_t term : cleared_) settled_[term] = 0;
  const MassActionModel& model = constants_.model();
  if (model.basis().aging.exponent == 0) return;
  for (std::size_t k = 0; k < constants.size(); ++k) {
    if (model.reactions()[k].reactants.size() > 1) constants[k] = 0;
  }
  first_order_ = array.coefficients(constants);
  for (const std::size_t term : cleared_) first_order_[term] = 0;
  now_.resize(settled_.size());
}

std::span<const double> Coefficients::at(const PolynomialArray& array, double time) {
  if (const std::size_t stage = constants_.stage_at(time); stage != stage_) enter(array, stage);
  if (first_order_.empty()) return settled_;
  const double excess = constants_.model().basis().aging.factor(time) - 1;
  for (std::size_t k = 0; k < now_.size(); ++k) now_[k] = settled_[k] + excess * first_order_[k];
  return now_;
}

}  // namespace mmsm
