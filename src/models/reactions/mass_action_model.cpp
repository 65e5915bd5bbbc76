#include "models/reactions/mass_action_model.h"

#include <algorithm>
#include <cmath>

#include "count/counts_store.h"
#include "models/binned/binned_estimator.h"
#include "models/reactions/mass_action_judge.h"
#include "models/reactions/mass_action_law.h"
#include "models/reactions/mass_action_matrices.h"
#include "models/reactions/rules/rule_reactions.h"

namespace mmsm {
namespace {

/// Four monomer fractions, each with a distribution over the model's states: those that the runs
/// sampled with equal weight, or without runs, even ones of monomers alone.
std::vector<Regime> sampled_regimes(const Context& context, const ModelBasis& basis,
                                    Regime::Use use) {
  constexpr Index count = 4;
  std::vector<Regime> regimes;
  for (Index k = 0; k < count && !basis.counts; ++k)
    regimes.push_back({k, static_cast<double>(k + 1) / count, 1, {}, basis.start});
  if (!basis.counts) return regimes;
  ModelBasis binned = basis;
  binned.states = {binned.counts, &binned.counts->states};
  binned.options.prune = 1;
  binned.parameters = {};
  binned.options.step_is_frame = false;
  binned.options.edges = Sampling(*binned.counts, binned.reference_concentration(), binned.weights)
                             .balanced_edges(count);
  regimes = estimate_binned(context.quiet(), std::move(binned))->regimes(context, use);
  std::erase_if(regimes, [](const Regime& regime) { return regime.fraction == 0; });
  for (Regime& regime : regimes) regime.mass = from_shown(basis, regime.mass);
  return regimes;
}

}  // namespace

MassActionModel::MassActionModel(ModelBasis basis, std::vector<Reaction> reactions,
                                 std::shared_ptr<SharedNetwork> shared, std::vector<SizeRule> rules)
    : Model(std::move(basis)),
      reactions_(std::move(reactions)),
      shared_(std::move(shared)),
      rules_(std::move(rules)) {
  set_rule_constants(rules_, reactions_);
}

std::shared_ptr<MassActionModel> MassActionModel::with_rules(const Context& context,
                                                             ModelBasis basis,
                                                             std::vector<Reaction> reactions,
                                                             std::vector<SizeRule> rules) {
  for (Reaction& reaction : reactions_of_rules(context, *basis.states, rules))
    reactions.push_back(std::move(reaction));
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions),
                                           std::make_shared<SharedNetwork>(), std::move(rules));
}

std::span<const Reaction> MassActionModel::single_reactions() const {
  return {reactions_.begin(),
          std::ranges::partition_point(
              reactions_, [](const Reaction& reaction) { return reaction.point.rule < 0; })};
}

Table MassActionModel::own_summary() const {
  const auto rare = [&](const Reaction& reaction) {
    return basis().counts && reaction.events < MassActionJudge::few_events;
  };
  return Table::record({{"reactions", std::ssize(single_reactions()) + std::ssize(rules_)},
                        {"rare_reactions", Index{std::ranges::count_if(single_reactions(), rare)}},
                        {"aging", basis().aging.exponent}});
}

const ReactionNetwork& MassActionModel::network() const {
  const std::lock_guard lock(shared_->mutex);
  if (!shared_->network)
    shared_->network = std::make_shared<const ReactionNetwork>(states(), reactions_);
  return *shared_->network;
}

void MassActionModel::check(const Context& context, const Conditions& conditions) const {
  for (const std::string& caveat : basis().caveats) context.warn("{}", caveat);
  for (Index p = 0; p < basis().parameters.count(); ++p) {
    const Parameter& parameter = basis().parameters.list[p];
    if (conditions.protocol.empty() && !parameter.given)
      context.warn("no value is set for {}, so it is {}; give `set = {}=X`", parameter.name,
                   parameter.value, parameter.name);
    double farthest = conditions.protocol.empty() ? parameter.value : parameter.low;
    for (const Stage& stage : conditions.protocol) {
      if (std::abs(parameter.position(stage.setting[p])) > std::abs(parameter.position(farthest)))
        farthest = stage.setting[p];
    }
    if (farthest < parameter.low || farthest > parameter.high) {
      context.warn("{}={} is outside the runs' range, {} to {}, so the rates are extrapolated",
                   parameter.name, farthest, parameter.low, parameter.high);
    }
  }
}

std::unique_ptr<RateLaw> MassActionModel::rate_law(const Conditions& conditions) const {
  return std::make_unique<MassActionLaw>(*this, constants_of(*this), conditions);
}

std::unique_ptr<MatrixSource> MassActionModel::matrices(const Conditions& conditions) const {
  return std::make_unique<MassActionMatrices>(*this, conditions);
}

std::unique_ptr<SamplingJudge> MassActionModel::judge(const Conditions& conditions) const {
  return std::make_unique<MassActionJudge>(*this, conditions);
}

std::vector<Regime> MassActionModel::regimes(const Context& context, Regime::Use use) const {
  std::vector<Regime> result = sampled_regimes(context, basis(), use);
  const Selection monomers{"", states().monomers()};
  check(context, {});
  MassActionMatrices generator(*this, {});
  for (Regime& regime : result) {
    std::vector<double> mass = std::exchange(regime.mass, {});
    const double scale = regime.fraction / monomers.sum(mass);
    for (double& share : mass) share *= scale;
    generator.select(infinity, mass);
    regime.matrix = generator.matrix();
  }
  return result;
}

void MassActionModel::encode_own(Encoder& encoder) const {
  encoder.natural(std::ssize(single_reactions()));
  for (const Reaction& reaction : single_reactions()) {
    encode_sides(encoder, reaction.reactants, reaction.products);
    encoder.amount(reaction.windows());
    encoder.amount(reaction.exposure);
    for (const double slope : reaction.slopes) encoder.real(slope);
    encoder.natural(std::ssize(reaction.flows));
    for (const Triplet& flow : reaction.flows) {
      encoder.natural(flow.row);
      encoder.natural(flow.column);
      encoder.amount(flow.value);
    }
  }
  encoder.natural(std::ssize(rules_));
  for (const SizeRule& rule : rules_) encode(encoder, rule);
}

std::shared_ptr<const Model> MassActionModel::decode_own(const Context& context, Decoder& decoder,
                                                         ModelBasis basis) {
  if ((basis.options.estimator == Estimator::given) == (basis.counts != nullptr))
    Decoder::refuse("the counts do not suit the estimator");
  const Id size = basis.states->first_class();
  std::vector<Reaction> reactions;
  for (Index left = decoder.length(); left > 0; --left) {
    Reaction& reaction = reactions.emplace_back();
    decode_sides(decoder, *basis.states, reaction.reactants, reaction.products);
    if (std::max(reaction.reactants.back(), reaction.products.back()) >= size)
      Decoder::refuse("a single reaction names a size class");
    // A fit's events stand for its errors, and no two windows saw the same one.
    reaction.set_windows(decoder.amount(), basis.fit || !basis.counts ? 1 : basis.counts->lag);
    reaction.exposure = decoder.amount();
    if (!std::isnormal(reaction.constant())) Decoder::refuse("a rate constant is not above 0");
    while (std::ssize(reaction.slopes) < basis.parameters.term_count()) {
      reaction.slopes.push_back(decoder.real());
      if (!std::isfinite(reaction.slopes.back())) Decoder::refuse("a slope is not a number");
    }
    for (Index flows = decoder.length(); flows > 0; --flows) {
      reaction.flows.push_back({decoder.below(size), decoder.below(size), decoder.amount()});
      check_flow(reaction.reactants, reaction.products, reaction.flows.back().row,
                 reaction.flows.back().column);
    }
  }
  std::vector<SizeRule> rules;
  for (Index left = decoder.version() >= 4 ? decoder.length() : 0; left > 0; --left)
    rules.push_back(decode_rule(decoder, *basis.states, basis.parameters.term_count()));
  return with_rules(context, std::move(basis), std::move(reactions), std::move(rules));
}

const MassActionModel& as_mass_action(const Model& model, std::string_view purpose) {
  const auto* const found = dynamic_cast<const MassActionModel*>(&model);
  if (found == nullptr) {
    fail(Fault::bad_argument,
         "{} needs a mass-action model; build one with `estimator = reactions`", purpose);
  }
  return *found;
}

}  // namespace mmsm
