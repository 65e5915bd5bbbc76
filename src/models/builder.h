#pragma once

#include "models/binned/binned_estimator.h"
#include "models/model.h"
#include "models/reactions/elementary/posterior.h"
#include "models/reactions/mass_action_model.h"
#include "models/reactions/slopes.h"

namespace mmsm {

/// Estimates models from one set of counts, for any weighting of its runs. Threads can share it,
/// and a copy is cheap.
class Builder {
 public:
  Builder(const Context& context, ModelBasis basis);

  [[nodiscard]] std::shared_ptr<Model> build(const Context& context,
                                             std::vector<double> weights = {}) const;
  /// The elementary model with these constants.
  [[nodiscard]] std::shared_ptr<Model> with_constants(const ElementaryConstants& constants,
                                                      std::vector<double> weights = {}) const;

  [[nodiscard]] const ModelBasis& basis() const { return basis_; }
  /// Each is null but for its own estimator.
  [[nodiscard]] const ReactionLedger* reaction_ledger() const { return ledger_.get(); }
  [[nodiscard]] const ElementaryPosterior* posterior() const { return posterior_.get(); }
  /// Null but for counted reactions with parameters.
  [[nodiscard]] const CountedSlopes* slopes() const { return slopes_.get(); }

 private:
  ModelBasis basis_;
  std::shared_ptr<const BinLedger> bin_ledger_;
  std::shared_ptr<const ReactionLedger> ledger_;
  std::shared_ptr<const CountedSlopes> slopes_;
  std::shared_ptr<const ElementaryPosterior> posterior_;
  std::shared_ptr<SharedNetwork> elementary_network_ = std::make_shared<SharedNetwork>();
};

/// The same model with its constants at other values of some parameters.
std::shared_ptr<const Model> model_at(const Context& context,
                                      const std::shared_ptr<const Model>& model,
                                      const NamedValues& values);

/// The basis for a new model of these counts, which are pooled or extended as the options need.
ModelBasis prepared_basis(std::shared_ptr<const Counts> counts, BuildOptions options);

}  // namespace mmsm
