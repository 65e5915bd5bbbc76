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
    check_edges(edges);
    bin_ledger_ = std::make_shared<const BinLedger>(counts, edges, reference);
    return;
  }
  if (!edges.empty()) context.warn("a mass-action model has no bins, so the edges are ignored");
  edges.clear();
  if (basis_.options.estimator == Estimator::mass_action) {
    ledger_ = std::make_shared<const ReactionLedger>(context, counts, reference);
    return;
  }
  if (basis_.options.prune > 1)
    context.warn("elementary steps are pooled, not pruned, so the pruning is ignored");
  posterior_ = std::make_shared<const ElementaryPosterior>(context, counts, reference);
  basis_.free_energy_errors = posterior_->free_energy_errors();
}

std::shared_ptr<Model> Builder::build(const Context& context, std::vector<double> weights) const {
  if (posterior_) return with_constants(posterior_->mode(context, weights), weights);
  ModelBasis basis = basis_;
  basis.weights = std::move(weights);
  if (bin_ledger_) return estimate_binned(context, std::move(basis), *bin_ledger_);
  std::vector<Reaction> reactions = ledger_->pooled(basis.weights, basis.options.prune);
  for (Reaction& reaction : reactions) reaction.exposure *= basis.steps_per_lag();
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

ModelBasis prepared_basis(std::shared_ptr<const Counts> counts, BuildOptions options) {
  if (options.by_size && counts->states.descriptors().width() > 0)
    counts = std::make_shared<const Counts>(pooled_by_size(*counts));
  if (options.estimator == Estimator::elementary)
    counts = std::make_shared<const Counts>(elementary_counts(*counts));
  return basis_from(counts, std::move(options));
}

}  // namespace mmsm
