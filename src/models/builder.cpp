#include "models/builder.h"

#include "count/renumbering.h"
#include "models/binned/bins.h"
#include "models/reactions/elementary/reactions.h"

namespace mmsm {

Builder::Builder(const Context& context, ModelBasis basis) : basis_(std::move(basis)) {
  const Counts& counts = *basis_.counts;
  const double reference = basis_.reference_concentration();
  std::vector<double>& edges = basis_.options.edges;
  if (basis_.options.estimator == Estimator::binned) {
    if (!basis_.parameters.empty()) {
      fail(Fault::bad_argument,
           "a binned model's rates cannot depend on {}; use --estimator mass-action or elementary",
           basis_.parameters.list.front().name);
    }
    check_edges(edges);
    bin_ledger_ = std::make_shared<const BinLedger>(counts, edges, reference);
    return;
  }
  if (!edges.empty()) context.warn("a mass-action model has no bins, so the edges are ignored");
  edges.clear();
  if (basis_.options.estimator == Estimator::mass_action) {
    ledger_ = std::make_shared<const ReactionLedger>(context, counts, reference);
    if (!basis_.parameters.empty())
      slopes_ = std::make_shared<const CountedSlopes>(context, basis_, ledger_, RunWeights());
    return;
  }
  if (basis_.options.prune > 1)
    context.warn("elementary steps are pooled, not pruned, so the pruning is ignored");
  posterior_ =
      std::make_shared<const ElementaryPosterior>(context, counts, reference, basis_.parameters);
  basis_.free_energy_errors = posterior_->free_energy_errors();
}

std::shared_ptr<Model> Builder::build(const Context& context, std::vector<double> weights) const {
  if (posterior_) return with_constants(posterior_->mode(context, weights), weights);
  ModelBasis basis = basis_;
  basis.weights = std::move(weights);
  if (bin_ledger_) return estimate_binned(context, std::move(basis), *bin_ledger_);
  std::vector<Reaction> reactions;
  if (!slopes_) {
    reactions = ledger_->pooled(basis.weights, basis.options.prune);
    for (Reaction& reaction : reactions) reaction.exposure *= basis.steps_per_lag();
  } else if (basis.weights.empty()) {
    reactions = slopes_->reactions();
  } else {
    reactions = CountedSlopes(context, basis, ledger_, basis.weights).reactions();
  }
  if (reactions.empty())
    context.warn("no reaction was seen often enough to keep, so nothing will change");
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions));
}

std::shared_ptr<Model> Builder::with_constants(const ElementaryConstants& constants,
                                               std::vector<double> weights) const {
  ModelBasis basis = basis_;
  basis.weights = std::move(weights);
  const auto frames = static_cast<double>(basis.step_frames());
  basis.aging = {constants.aging.exponent, constants.aging.onset / frames,
                 constants.aging.end / frames};
  std::vector<Reaction> reactions =
      elementary_reactions(*basis.counts, *posterior_, constants, basis.step_frames());
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions),
                                           elementary_network_);
}

std::shared_ptr<const Model> model_at(const Context& context,
                                      const std::shared_ptr<const Model>& model,
                                      const NamedValues& values) {
  if (values.empty()) return model;
  ModelBasis basis = model->basis();
  basis.parameters.set(values);
  for (const auto& [name, value] : values) basis.options.set[name] = value;
  // The errors of the constants change too, and only the fit knows them.
  return Builder(context.quiet(), std::move(basis)).build(context.quiet());
}

ModelBasis prepared_basis(std::shared_ptr<const Counts> counts, BuildOptions options) {
  if (options.by_size && !counts->states.descriptors().counts.empty())
    counts = std::make_shared<const Counts>(pooled_by_size(*counts));
  if (options.estimator == Estimator::elementary)
    counts = std::make_shared<const Counts>(elementary_counts(*counts));
  return basis_from(counts, std::move(options));
}

}  // namespace mmsm
