#include "models/reactions/mass_action_model.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "count/counts_store.h"
#include "models/binned/binned_estimator.h"
#include "models/reactions/mass_action_judge.h"
#include "models/reactions/mass_action_law.h"
#include "models/reactions/mass_action_matrices.h"

namespace mmsm {
namespace {

/// The mean of a Poisson count's gamma distribution, `z` standard deviations out (Wilson and
/// Hilferty's cube-root rule).
double gamma_quantile(double shape, double z) {
  return shape * std::pow(std::max(0.0, 1 - 1 / (9 * shape) + z / (3 * std::sqrt(shape))), 3);
}

}  // namespace

Table MassActionModel::reaction_table() const {
  std::vector<const Reaction*> sorted;
  sorted.reserve(reactions_.size());
  for (const Reaction& reaction : reactions_) sorted.push_back(&reaction);
  std::stable_sort(sorted.begin(), sorted.end(),
                   [](auto* a, auto* b) { return a->windows() > b->windows(); });
  Table table{
      {"reaction", Table::Texts{}}, {"order", Table::Integers{}},  {"events", Table::Integers{}},
      {"exposure", Table::Reals{}}, {"rate", Table::Reals{}},      {"rate_error", Table::Reals{}},
      {"rate_low", Table::Reals{}}, {"rate_high", Table::Reals{}}, {"windows", Table::Integers{}}};
  const double c0 = std::isnan(options().concentration) ? 1 : options().concentration;
  for (const Reaction* reaction : sorted) {
    const Index order = std::ssize(reaction->reactants);
    const double events = reaction->events;
    const double exposure = reaction->exposure * std::pow(c0, order - 1);
    const double per_event = exposure / reaction->overlap;
    const double rate = reaction->windows() / exposure;
    // A fit's posterior is normal in the logarithm.
    const double reach = std::exp(1.96 / std::sqrt(events));
    table.add_row({reaction->text(states()), order, Index{std::llround(events)}, exposure, rate,
                   std::sqrt(events) / per_event,
                   basis().fit ? rate / reach : gamma_quantile(events, -1.96) / per_event,
                   basis().fit ? rate * reach : gamma_quantile(events + 1, 1.96) / per_event,
                   Index{std::llround(reaction->windows())}});
  }
  const Parameters& parameters = basis().parameters;
  for (Index p = 0; p < parameters.count(); ++p) {
    const std::vector<double> terms = parameters.term_slopes(parameters.setting(), p);
    Table::Reals slopes;
    for (const Reaction* reaction : sorted)
      slopes.push_back(
          std::inner_product(terms.begin(), terms.end(), reaction->slopes.begin(), 0.0));
    table.add_column(fmt::format("slope_{}", parameters.list[p].name), std::move(slopes));
  }
  return table;
}

Table MassActionModel::own_summary() const {
  const auto rare = [](const Reaction& reaction) {
    return reaction.events < MassActionJudge::few_events;
  };
  return Table::record(
      {{"reactions", std::ssize(reactions_)},
       {"rare_reactions", Index{std::count_if(reactions_.begin(), reactions_.end(), rare)}},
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
    const Parameter& own = basis().parameters.list[p];
    if (conditions.protocol.empty() && !own.given)
      context.warn("no value is set for {}, so it is {}; give `set = {}=X`", own.name, own.value,
                   own.name);
    double farthest = conditions.protocol.empty() ? own.value : own.low;
    for (const Stage& stage : conditions.protocol) {
      if (std::abs(own.position(stage.setting[p])) > std::abs(own.position(farthest)))
        farthest = stage.setting[p];
    }
    if (farthest < own.low || farthest > own.high) {
      context.warn("{}={} is outside the runs' range, {} to {}, so the rates are extrapolated",
                   own.name, farthest, own.low, own.high);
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
  // The monomer fractions that the runs sampled, in four parts of equal weight.
  ModelBasis binned = basis();
  binned.states = {binned.counts, &binned.counts->states};
  binned.options.prune = 1;
  binned.parameters = {};
  binned.options.step_is_frame = false;
  binned.options.edges =
      Sampling(*binned.counts, binned.reference_concentration(), binned.weights).balanced_edges(4);
  std::vector<Regime> result =
      estimate_binned(context.quiet(), std::move(binned))->regimes(context, use);
  std::erase_if(result, [](const Regime& regime) { return regime.fraction == 0; });
  const Selection monomers{"", states().monomers()};
  check(context, {});
  MassActionMatrices generator(*this, {});
  for (Regime& regime : result) {
    std::vector<double> mass = from_shown(basis(), std::exchange(regime.mass, {}));
    const double scale = regime.fraction / monomers.sum(mass);
    for (double& share : mass) share *= scale;
    generator.select(infinity, mass);
    regime.matrix = generator.matrix();
  }
  return result;
}

void MassActionModel::encode_own(Encoder& encoder) const {
  encoder.natural(std::ssize(reactions_));
  for (const Reaction& reaction : reactions_) {
    encode_sides(encoder, reaction.reactants, reaction.products);
    encoder.real(reaction.windows());
    encoder.real(reaction.exposure);
    for (const double slope : reaction.slopes) encoder.real(slope);
    encoder.natural(std::ssize(reaction.flows));
    for (const Triplet& flow : reaction.flows) {
      encoder.natural(flow.row);
      encoder.natural(flow.column);
      encoder.real(flow.value);
    }
  }
}

std::shared_ptr<const Model> MassActionModel::decode_own(Decoder& decoder, ModelBasis basis) {
  if (!basis.counts) Decoder::refuse("a mass-action model lacks its counts");
  const Id size = basis.states->count();
  std::vector<Reaction> reactions;
  for (Index left = decoder.length(); left > 0; --left) {
    Reaction& reaction = reactions.emplace_back();
    decode_sides(decoder, *basis.states, reaction.reactants, reaction.products);
    // A fit's events stand for its errors, and no two windows saw the same one.
    reaction.set_windows(decoder.amount(), basis.fit ? 1 : basis.counts->lag);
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
  return std::make_shared<MassActionModel>(std::move(basis), std::move(reactions));
}

const MassActionModel& as_mass_action(const Model& model, std::string_view purpose) {
  const auto* const own = dynamic_cast<const MassActionModel*>(&model);
  if (own == nullptr) {
    fail(Fault::bad_argument,
         "{} needs a mass-action model; build one with `estimator = reactions`", purpose);
  }
  return *own;
}

}  // namespace mmsm
