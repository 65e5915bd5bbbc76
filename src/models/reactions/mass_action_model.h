#pragma once

#include <mutex>

#include "models/model.h"
#include "models/reactions/reactions.h"
#include "models/reactions/rules/size_rule.h"

namespace mmsm {

struct ReactionNetwork;

/// A network that is made when it is first needed, for models that differ only in their constants.
struct SharedNetwork {
  std::mutex mutex;
  std::shared_ptr<const ReactionNetwork> network;
};

/// A network of reactions whose rates are products of concentrations. It has no bins.
class MassActionModel final : public Model {
 public:
  /// The reactions are sorted by their reactants, and followed by reactions_of_rules().
  MassActionModel(ModelBasis basis, std::vector<Reaction> reactions,
                  std::shared_ptr<SharedNetwork> shared = std::make_shared<SharedNetwork>(),
                  std::vector<SizeRule> rules = {});
  /// The same, which adds those.
  static std::shared_ptr<MassActionModel> with_rules(const Context& context, ModelBasis basis,
                                                     std::vector<Reaction> reactions,
                                                     std::vector<SizeRule> rules);

  [[nodiscard]] const std::vector<Reaction>& reactions() const { return reactions_; }
  /// Those that no rule gave.
  [[nodiscard]] std::span<const Reaction> single_reactions() const;
  [[nodiscard]] const std::vector<SizeRule>& rules() const { return rules_; }
  /// Whether its constants are counted, and not fitted as reversible steps.
  [[nodiscard]] bool counted() const { return options().estimator == Estimator::mass_action; }
  [[nodiscard]] const ReactionNetwork& network() const;
  [[nodiscard]] const std::shared_ptr<SharedNetwork>& shared_network() const { return shared_; }

  void check(const Context& context, const Conditions& conditions) const override;
  [[nodiscard]] bool discrete() const override { return false; }
  [[nodiscard]] std::unique_ptr<RateLaw> rate_law(const Conditions& conditions) const override;
  [[nodiscard]] std::unique_ptr<MatrixSource> matrices(const Conditions& conditions) const override;
  [[nodiscard]] std::unique_ptr<SamplingJudge> judge(const Conditions& conditions) const override;
  [[nodiscard]] std::vector<Regime> regimes(const Context& context, Regime::Use use) const override;
  void encode_own(Encoder& encoder) const override;
  static std::shared_ptr<const Model> decode_own(const Context& context, Decoder& decoder,
                                                 ModelBasis basis);

 private:
  [[nodiscard]] Table own_summary() const override;

  std::vector<Reaction> reactions_;
  std::shared_ptr<SharedNetwork> shared_;
  std::vector<SizeRule> rules_;
};

/// Fails, saying that `purpose` needs reactions, for any other kind of model.
const MassActionModel& as_mass_action(const Model& model, std::string_view purpose);

}  // namespace mmsm
