#include "models/builder.h"

#include "models/binned/bins.h"
#include "models/reactions/mass_action_model.h"

namespace mmsm {

Builder::Builder(const Context& context, ModelBasis basis) : basis_(std::move(basis)) {
  const Counts& counts = *basis_.counts;
  std::vector<double>& edges = basis_.options.edges;
  if (basis_.options.estimator == Estimator::mass_action) {
    if (!edges.empty()) context.warn("a mass-action model has no bins, so the edges are ignored");
    edges.clear();
    ledger_.emplace(context, counts, basis_.reference_concentration());
    return;
  }

  check_edges(edges);
  bin_ledger_.emplace(counts, edges, basis_.reference_concentration());
}

std::shared_ptr<Model> Builder::build(const Context& context, std::vector<double> weights) const {
  ModelBasis basis = basis_;
  basis.weights = std::move(weights);
  if (bin_ledger_) return estimate_binned(context, std::move(basis), *bin_ledger_);
  std::vector<Reaction> reactions = ledger_->pooled(basis.weights, basis.options.prune);
  if (reactions.empty())
    context.warn("no reaction was seen often enough to keep, so nothing will change");
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions));
}

}  // namespace mmsm
