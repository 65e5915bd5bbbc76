#include "models/builder.h"

#include "count/renumbering.h"
#include "models/binned/binned_estimation.h"
#include "models/reactions/calibrated/calibration.h"
#include "models/reactions/counted/counted_estimation.h"
#include "models/reactions/fitted/posterior.h"

namespace mmsm {
namespace {

std::shared_ptr<const Estimation> estimation_of(const Context& context, ModelBasis basis) {
  const Estimator estimator = basis.options.estimator;
  if (estimator == Estimator::binned) return binned_estimation(std::move(basis));
  if (!std::exchange(basis.options.edges, {}).empty())
    context.warn("a mass-action model has no bins, so the edges are ignored");
  return estimator == Estimator::mass_action ? counted_estimation(context, std::move(basis))
                                             : step_posterior(context, std::move(basis));
}

/// As it was before the estimator added its own states.
ModelBasis first_basis(const Model& model) {
  static_cast<void>(model.counts("estimating it again"));
  ModelBasis basis = basis_from(model.basis().counts, model.options());
  basis.caveats = model.basis().caveats;
  return basis;
}

std::shared_ptr<const Estimation> estimation_behind(const Context& context, const Model& model) {
  const std::shared_ptr<const Calibration>& calibration = model.basis().calibration;
  if (!calibration) return estimation_of(context, first_basis(model));
  if (!model.basis().counts) return calibrated_estimation(context, model, nullptr);
  ModelBasis basis = first_basis(model);
  basis.parameters.set(basis.parameters.named(calibration->setting));
  return calibrated_estimation(context, model, estimation_of(context, std::move(basis)));
}

}  // namespace

Builder::Builder(const Context& context, ModelBasis basis)
    : estimation_(estimation_of(context, std::move(basis))) {}

Builder::Builder(const Context& context, const Model& model)
    : estimation_(model.estimation() ? model.estimation() : estimation_behind(context, model)) {}

std::shared_ptr<Model> Builder::build(const Context& context, std::vector<double> weights) const {
  const bool whole = weights.empty();
  std::shared_ptr<Model> model = estimation_->build(context, std::move(weights));
  if (whole) model->keep(estimation_);
  return model;
}

std::shared_ptr<const Model> Builder::matching(const Context& context,
                                               const std::shared_ptr<const Model>& model) const {
  if (model->estimation() || model->basis().calibration ||
      model->options().estimator < Estimator::elementary)
    return model;
  std::shared_ptr<const Model> again = build(context.quiet());
  if (again->states().table().column("state") != model->states().table().column("state") ||
      !model->basis().fit)
    context.warn(
        "the model is from an earlier release, and errors need its fit, so it was fitted again");
  return again;
}

std::shared_ptr<const Model> model_at(const Context& context,
                                      const std::shared_ptr<const Model>& model,
                                      const NamedValues& values) {
  if (values.empty()) return model;
  Parameters(model->basis().parameters).set(values);  // It refuses those that the model lacks.
  if (model->basis().calibration) return calibrated_at(*model, values);
  ModelBasis basis = first_basis(*model);
  basis.parameters.set(values);
  for (const auto& [name, value] : values) basis.options.set[name] = value;
  // The errors of the constants change too, and only the fit knows them.
  std::shared_ptr<const Estimation> moved =
      model->estimation() ? model->estimation()->at(basis) : nullptr;
  if (!moved) moved = estimation_of(context.quiet(), std::move(basis));
  std::shared_ptr<Model> result = moved->build(context.quiet(), {});
  result->keep(moved);
  return result;
}

std::shared_ptr<const Model> with_all_types(const Context& context,
                                            const std::shared_ptr<const Model>& model) {
  if (model->states().type_names().size() == model->labels().type_names().size()) return model;
  if (model->basis().calibration) {
    fail(Fault::bad_argument,
         "the model took some types for alike when it was fitted to experiments; to tell them "
         "apart, fit one that was built with `all_types`");
  }
  ModelBasis basis = first_basis(*model);
  basis.options.all_types = true;
  return Builder(context.quiet(), std::move(basis)).build(context.quiet());
}

std::shared_ptr<const Model> of_runs_alone(const Context& context,
                                           const std::shared_ptr<const Model>& model,
                                           std::string_view purpose) {
  if (!model->basis().calibration) return model;
  static_cast<void>(model->counts(purpose));
  context.note("{} is about the runs, so it leaves out the fit to experiments", purpose);
  return Builder(context.quiet(), first_basis(*model)).build(context.quiet());
}

void warn_of_options(const Context& context, const BuildOptions& options, const Counts& counts) {
  const RunInfo& run = counts.runs.front().info;
  if (!std::isnan(options.stated.seconds) && std::isnan(run.frame_time) &&
      run.clock == Clock::simulation_steps) {
    context.warn(
        "the runs state no time, so `time_unit` is taken for the time from one frame of a file to "
        "the next; if it is the simulator's unit, give `frame_time` too");
  }
  if (options.estimator < Estimator::elementary &&
      (options.contact.value_or(0) > 0 || options.largest > 0))
    context.warn("`contact` and `largest` are for the reaction model, so they are ignored");
}

ModelBasis prepared_basis(std::shared_ptr<const Counts> counts, BuildOptions options) {
  const bool by_size = options.by_size || (options.estimator == Estimator::elementary &&
                                           !counts->states.one_per_makeup());
  if (by_size && !counts->states.descriptors().counts.empty())
    counts = std::make_shared<const Counts>(pooled_by_size(*counts));
  return basis_from(counts, std::move(options));
}

}  // namespace mmsm
