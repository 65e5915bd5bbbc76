#include "models/binned/binned_estimation.h"

#include "core/text.h"
#include "models/binned/binned_estimator.h"
#include "models/binned/bins.h"
#include "models/strata.h"

namespace mmsm {
namespace {

class BinnedEstimation final : public Estimation {
 public:
  explicit BinnedEstimation(ModelBasis basis)
      : basis_(std::move(basis)),
        ledger_(*basis_.counts, basis_.options.edges, basis_.reference_concentration()),
        strata_(strata_of(basis_)) {}

  [[nodiscard]] std::shared_ptr<Model> build(const Context& context,
                                             std::vector<double> weights) const override {
    ModelBasis basis = basis_;
    basis.weights = std::move(weights);
    return estimate_binned(context, std::move(basis), ledger_);
  }

  [[nodiscard]] std::shared_ptr<const Model> draw(const Context& context,
                                                  Random& random) const override {
    std::vector<double> weights(basis_.counts->runs.size(), 0.0);
    for (const Stratum& stratum : strata_) {
      for (std::size_t taken = 0; taken < stratum.families.size(); ++taken) {
        for (const Index run : stratum.families[random.below(std::ssize(stratum.families))])
          ++weights[run];
      }
    }
    return build(context, std::move(weights));
  }

  void check_draws(const Context& context) const override {
    std::vector<std::string> thin;
    for (const Stratum& stratum : strata_) {
      if (!stratum.shows_scatter())
        thin.push_back(fmt::format("{} has {}", stratum.name, stratum.families.size()));
    }
    if (strata_.size() == basis_.counts->runs.size()) {
      fail(Fault::bad_argument,
           "too few runs for a bootstrap, which needs at least two of a kind: {}", listed(thin));
    }
    if (thin.empty()) return;
    context.warn(
        "too few runs for reliable error bars, which come out too narrow below {} runs a group: {}",
        Stratum::fewest_runs, listed(thin));
  }

 private:
  ModelBasis basis_;
  BinLedger ledger_;
  std::vector<Stratum> strata_;
};

}  // namespace

std::shared_ptr<const Estimation> binned_estimation(ModelBasis basis) {
  if (!basis.parameters.empty()) {
    fail(Fault::bad_argument,
         "a binned model's rates cannot depend on {}; use `estimator = reactions`",
         basis.parameters.list.front().name);
  }
  check_edges(basis.options.edges);
  return std::make_shared<const BinnedEstimation>(std::move(basis));
}

}  // namespace mmsm
