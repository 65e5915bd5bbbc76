#pragma once

#include <optional>

#include "models/binned/binned_estimator.h"
#include "models/model.h"
#include "models/reactions/reactions.h"

namespace mmsm {

/// Estimates models from one set of counts, for any weighting of its runs. Threads can share it.
class Builder {
 public:
  Builder(const Context& context, ModelBasis basis);

  [[nodiscard]] std::shared_ptr<Model> build(const Context& context,
                                             std::vector<double> weights = {}) const;

 private:
  ModelBasis basis_;
  std::optional<ReactionLedger> ledger_;
  std::optional<BinLedger> bin_ledger_;
};

}  // namespace mmsm
